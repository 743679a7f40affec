using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables.Samples;

namespace Salr.ML.IO.Workflows.Abundance;

/// <summary>Compares every population's share between each group and the control, from counts alone.</summary>
internal sealed class GroupComparison
{
    /// <summary>The false discovery rate at which summaries and plots call a change found.</summary>
    public const double UsualRate = 0.05;

    private const int FewestSamples = 2;

    private readonly List<string> _warnings = [];

    /// <param name="samples">The samples, with their groups and batches.</param>
    /// <param name="counts">
    /// For each sample, its rows with each label: 0 for those not labelled, which are passed over, then each population's.
    /// </param>
    /// <param name="control">The group that the others are compared with.</param>
    public GroupComparison(IReadOnlyList<Sample> samples, IReadOnlyList<long[]> counts, string control)
    {
        Counted[] all = [.. samples.Zip(counts, (sample, own) => new Counted(sample, own, own.Skip(1).Sum()))];
        Warn(all.Where(sample => sample.Total == 0).Select(sample => sample.Of.Name), names =>
            $"Left out of the test of abundance, as no row is labelled: {names}.");
        ILookup<string?, Counted> byGroup = all.Where(sample => sample.Total > 0).ToLookup(sample => sample.Of.Group);
        string[] groups = Sample.Groups(samples, control);
        Warn(groups.Where(group => byGroup[group].Count() < FewestSamples), names =>
            $"A p needs at least {FewestSamples} samples on each side, and there are fewer in: {names}. "
            + "Those fold changes may be chance. A sample is a file, or a value of --sample COLUMN.");
        Pair[] pairs = [.. groups.Skip(1)
            .Where(group => byGroup.Contains(group) && byGroup.Contains(control))
            .Select(group => new Pair(group, [.. byGroup[control]], [.. byGroup[group]]))];
        Warn(pairs.Where(pair => pair.IsTestable && pair.HasBatches && !pair.IsBlocked).Select(pair => pair.Group), names =>
            $"The test of {names} cannot allow for batches, as too few samples share one with the control.");
        int populations = counts.Count > 0 ? counts[0].Length - 1 : 0;
        Changes = Adjusted([.. Enumerable.Range(1, populations).SelectMany(label => pairs.Select(pair => pair.Compare(label)))]);
    }

    /// <summary>One for each population and each group other than the control, in that order.</summary>
    public AbundanceChange[] Changes { get; }

    public IReadOnlyList<string> Warnings => _warnings;

    private static AbundanceChange[] Adjusted(AbundanceChange[] changes)
    {
        var adjusted = new Queue<double>(ShareTest.Adjust([.. changes.Select(change => change.P).OfType<double>()]));
        return Array.ConvertAll(changes, change => change.P is null ? change : change with { AdjustedP = adjusted.Dequeue() });
    }

    private void Warn(IEnumerable<string> subjects, Func<string, string> message)
    {
        if (subjects.ToArray() is [_, ..] names)
        {
            _warnings.Add(message(ColumnNames.List(names)));
        }
    }

    private sealed record Counted(Sample Of, long[] Counts, long Total);

    /// <summary>One group beside the control.</summary>
    private sealed class Pair
    {
        private readonly Counted[] _control;
        private readonly Counted[] _treated;
        private readonly Counted[] _both;
        private readonly int[] _blocks;

        public Pair(string group, Counted[] control, Counted[] treated)
        {
            Group = group;
            _control = control;
            _treated = treated;
            _both = [.. control, .. treated];
            string?[] batches = [.. _both.Select(sample => sample.Of.Batch).Distinct()];
            _blocks = Array.ConvertAll(_both, sample => Array.IndexOf(batches, sample.Of.Batch));
            HasBatches = batches.Length > 1;
            IsBlocked = ShareTest.CanBlock(Observe(label: 0, isBlocked: true));
        }

        public string Group { get; }

        public bool HasBatches { get; }

        /// <summary>Whether each batch gets a baseline of its own.</summary>
        public bool IsBlocked { get; }

        public bool IsTestable => Math.Min(_control.Length, _treated.Length) >= FewestSamples;

        public AbundanceChange Compare(int label)
        {
            double controlShare = MeanShare(_control, label);
            double share = MeanShare(_treated, label);
            return new AbundanceChange((uint)label, Group)
            {
                ControlShare = controlShare,
                Share = share,
                Log2Fold = share == controlShare
                    ? 0
                    : Math.Log2(AboveZero(share, _treated, controlShare) / AboveZero(controlShare, _control, share)),
                P = IsTestable ? ShareTest.PValue(Observe(label, IsBlocked)) : null,
            };
        }

        private static double MeanShare(Counted[] side, int label) =>
            side.Average(sample => (double)sample.Counts[label] / sample.Total);

        /// <summary>Half a row stands in for none, unless that would put an empty side above the other.</summary>
        private static double AboveZero(double share, Counted[] side, double otherShare) =>
            share > 0 ? share : Math.Min(otherShare, 0.5 / side.Sum(sample => sample.Total));

        private Observation[] Observe(int label, bool isBlocked) => [.. _both.Select((sample, index) =>
            new Observation(sample.Counts[label], sample.Total, index >= _control.Length, isBlocked ? _blocks[index] : 0))];
    }
}
