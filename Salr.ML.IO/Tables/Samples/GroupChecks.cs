using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>What is checked of an experiment's groups before any row is clustered.</summary>
internal static class GroupChecks
{
    /// <summary>The group that the options call the control, if they name one.</summary>
    /// <exception cref="ArgumentException">No sample is in it, or every sample is.</exception>
    public static string? FindControl(Sample[] samples, ExperimentOptions options, WarningList warnings)
    {
        string[] groups = Sample.Groups(samples, control: null);
        WarnOfSlips(samples, groups, options.GroupColumn, warnings);
        if (options.Control?.Trim() is not { } wanted)
        {
            warnings.Add("The groups are not tested, as no --control names the one to compare the others with.");
            return null;
        }

        string control = groups.Contains(wanted) ? wanted
            : Array.FindAll(groups, group => Spellings.Loose(group) == Spellings.Loose(wanted)) is [string only] ? only
            : throw new ArgumentException(
                $"--control is '{wanted}', but the values of '{options.GroupColumn}' are {ColumnNames.List(groups)}.");
        return groups.Length > 1 ? control : throw new ArgumentException(
            $"Every sample has '{control}' in '{options.GroupColumn}', so there is no group to compare with the control.");
    }

    /// <summary>
    /// A group is confounded with the batches if it shares none with the control or, lacking one, with any group.
    /// </summary>
    public static void WarnIfConfounded((string? Group, string Batch)[] strata, string? control, WarningList warnings)
    {
        ILookup<string, string> groupsIn = strata.Distinct().Where(stratum => stratum.Group is not null)
            .ToLookup(stratum => stratum.Batch, stratum => stratum.Group!);
        string[] groups = [.. groupsIn.SelectMany(batch => batch).Distinct()];
        string[] apart = [.. groups.Where(group => group != control).Except(groupsIn
            .Where(batch => control is null ? batch.Count() > 1 : batch.Contains(control))
            .SelectMany(batch => batch))];
        if (groups.Length > 1 && apart.Length > 0)
        {
            warnings.Add($"Batch and group are confounded: no batch holds both {ColumnNames.List(apart.Select(Quoted))} and "
                + $"{(control is null ? "another group" : Quoted(control))}. A batch effect can pass for a change between them, "
                + "and correcting it can erase a true shift in a feature.");
        }
    }

    private static string Quoted(string name) => $"'{name}'";

    private static void WarnOfSlips(Sample[] samples, string[] groups, string? column, WarningList warnings)
    {
        if (samples.Where(sample => sample.Group is null).Select(sample => sample.Name).ToArray() is [_, ..] outside)
        {
            warnings.Add($"In no group, as they have no value in '{column}': {ColumnNames.List(outside)}.");
        }

        foreach (IGrouping<string, string> alike in groups.GroupBy(Spellings.Loose).Where(alike => alike.Count() > 1))
        {
            warnings.Add($"{string.Join(" and ", alike.Select(Quoted))} in '{column}' are taken for different groups. "
                + "If they are one, spell them alike.");
        }
    }
}
