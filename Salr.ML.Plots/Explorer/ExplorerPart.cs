using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Text;
using Salr.ML.Plots.Explorer.Cells;

namespace Salr.ML.Plots.Explorer;

/// <summary>A row that may go on the map.</summary>
/// <param name="Leaf">Its leaf's number in the tree.</param>
/// <param name="Sample">Its sample's index.</param>
/// <param name="Values">Its <see cref="ShownFeatures"/>, in units.</param>
/// <param name="Place">Its place in the model's working space.</param>
/// <param name="Others">Its <see cref="OtherColumns"/>.</param>
internal sealed record SampledRow(int Leaf, int Sample, float[] Values, float[] Place, float[] Others);

/// <summary>
/// What the page needs of some rows, besides their counts: a sample, each leaf's sums, and some nuclei to picture. Its size is
/// bounded. Parts merge exactly, so the page is the same however the rows were shared out. It is for one thread at a time.
/// </summary>
internal sealed class ExplorerPart
{
    public const int MostRows = 50_000;

    /// <summary>A wide table gets fewer rows on its map, so that their values stay under this many.</summary>
    private const int MostValues = 2_500_000;

    /// <summary>Each leaf gets this many rows on the map if it has them, however rare it is.</summary>
    private const int RowsForRareLeaf = 200;

    /// <summary>Sums are of whole multiples of this part of a unit, so that their order cannot matter.</summary>
    private const double Grain = 1.0 / (1L << 30);

    /// <summary>A wilder value counts as this, which leaves the sums room for ten billion such.</summary>
    private const double MostUnits = 1e19;

    private const int FormatVersion = 1;

    private readonly int _mapRows;
    private readonly ulong _salt;
    private readonly LowestRanks<SampledRow> _overall;
    private readonly LowestRanks<SampledRow>[] _ofLeaf;
    private readonly LowestRanks<NucleusSpot>[] _nuclei;
    private readonly Int128[][] _sums;
    private readonly float[] _scores;
    private readonly float[] _place;

    public ExplorerPart(SalrModel model)
    {
        Model = model;
        Features = new ShownFeatures(model);
        _mapRows = Math.Min(MostRows, MostValues / Features.Count);
        _salt = new SeededRandom(Seed).NextBits();
        _overall = new(_mapRows);
        int rareRows = Math.Clamp(_mapRows / 2 / model.Tree.Leaves.Count, 1, RowsForRareLeaf);
        IEnumerable<int> nodes = Enumerable.Range(0, model.Tree.Nodes.Count + 1);
        _ofLeaf = [.. nodes.Select(_ => new LowestRanks<SampledRow>(rareRows))];
        _nuclei = [.. nodes.Select(_ => new LowestRanks<NucleusSpot>(Gallery.CandidatesPerLeaf))];
        _sums = [.. nodes.Select(_ => new Int128[Features.Count])];
        _scores = new float[model.State.Map.Scales.Length];
        _place = new float[model.State.Map.Dimensions];
    }

    public SalrModel Model { get; }

    public ShownFeatures Features { get; }

    /// <summary>The names of the rows' <see cref="SampledRow.Others"/>. They are set before any row is added.</summary>
    public string[] OtherNames { get; set; } = [];

    public int Seed => Model.Options.Seed ?? 0;

    private int[] Shape => [FormatVersion, _sums.Length, Features.Count, _place.Length];

    /// <summary>Takes in one row.</summary>
    /// <param name="rowId">A number that no other row has, and that does not depend on how the rows are shared out.</param>
    /// <param name="leaf">Its leaf's number; 0, if it has none, passes it over.</param>
    /// <param name="sample">Its sample's index.</param>
    /// <param name="features">Its features, as the model saw them.</param>
    /// <param name="others">A reader that is at this row.</param>
    /// <param name="nuclei">A reader that is at this row, if the rows are nuclei.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add(ulong rowId, int leaf, int sample, ReadOnlySpan<double> features, OtherColumns others, NucleusReader? nuclei)
    {
        if (leaf == 0)
        {
            return;
        }

        Int128[] sums = _sums[leaf];
        for (int feature = 0; feature < sums.Length; feature++)
        {
            double grains = Math.Round(Units(feature, features) / Grain);
            sums[feature] += Math.Abs(grains) < long.MaxValue ? (long)grains : (Int128)grains;
        }

        ulong rank = SeededRandom.Mix(rowId + _salt);
        if (_overall.Wants(rank) || _ofLeaf[leaf].Wants(rank))
        {
            var values = new float[sums.Length];
            for (int feature = 0; feature < values.Length; feature++)
            {
                values[feature] = (float)Units(feature, features);
            }

            Offer(new SampledRow(leaf, sample, values, [.. Model.State.Map.Map(features, _scores, _place)], others.Read()), rank);
        }

        if (nuclei?.Rank(rank) is { } byField && _nuclei[leaf].Wants(byField)
            && nuclei.Read([.. Model.State.Map.Map(features, _scores, _place)]) is { } spot)
        {
            _nuclei[leaf].Offer(spot, byField);
        }
    }

    /// <summary>Takes in the rows of another part of the same model and samples.</summary>
    public void Merge(ExplorerPart other)
    {
        OtherNames = OtherNames.Length > 0 ? OtherNames : other.OtherNames;
        int[] sources = Array.ConvertAll(OtherNames, name => Array.IndexOf(other.OtherNames, name));
        foreach ((SampledRow row, ulong rank) in other.Kept())
        {
            float[] others = Array.ConvertAll(sources, source => source < 0 ? float.NaN : row.Others[source]);
            Offer(row with { Others = others }, rank);
        }

        for (int leaf = 0; leaf < _sums.Length; leaf++)
        {
            _sums[leaf] = [.. _sums[leaf].Zip(other._sums[leaf], (own, more) => own + more)];
            foreach ((NucleusSpot spot, ulong rank) in other._nuclei[leaf].Items)
            {
                _nuclei[leaf].Offer(spot, rank);
            }
        }
    }

    /// <summary>Takes in what <see cref="Write"/> wrote of a part with the same model, samples and columns.</summary>
    /// <exception cref="InvalidDataException">It is of another version or model.</exception>
    public void Merge(Stream stream)
    {
        using var reader = new BinaryReader(stream, Encoding.UTF8, leaveOpen: true);
        if (Shape.Any(number => reader.ReadInt32() != number))
        {
            throw new InvalidDataException("A part of the explorer page was written for another model, or by another version.");
        }

        OtherNames = [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadString())];
        for (int count = reader.ReadInt32(); count > 0; count--)
        {
            ulong rank = reader.ReadUInt64();
            var row = new SampledRow(
                reader.ReadInt32(),
                reader.ReadInt32(),
                ReadFloats(reader, Features.Count),
                ReadFloats(reader, _place.Length),
                ReadFloats(reader, OtherNames.Length));
            Offer(row, rank);
        }

        var more = new Int128[Features.Count];
        foreach ((Int128[] sums, LowestRanks<NucleusSpot> nuclei) in _sums.Zip(_nuclei))
        {
            reader.ReadExactly(MemoryMarshal.AsBytes(more.AsSpan()));
            for (int feature = 0; feature < sums.Length; feature++)
            {
                sums[feature] += more[feature];
            }

            for (int count = reader.ReadInt32(); count > 0; count--)
            {
                nuclei.Offer(NucleusSpot.Read(reader), reader.ReadUInt64());
            }
        }
    }

    public void Write(Stream stream)
    {
        using var writer = new BinaryWriter(stream, Encoding.UTF8, leaveOpen: true);
        Array.ForEach(Shape, writer.Write);
        writer.Write(OtherNames.Length);
        Array.ForEach(OtherNames, writer.Write);
        (SampledRow Row, ulong Rank)[] kept = [.. Kept()];
        writer.Write(kept.Length);
        foreach ((SampledRow row, ulong rank) in kept)
        {
            writer.Write(rank);
            writer.Write(row.Leaf);
            writer.Write(row.Sample);
            writer.Write(MemoryMarshal.AsBytes(row.Values.AsSpan()));
            writer.Write(MemoryMarshal.AsBytes(row.Place.AsSpan()));
            writer.Write(MemoryMarshal.AsBytes(row.Others.AsSpan()));
        }

        foreach ((Int128[] sums, LowestRanks<NucleusSpot> nuclei) in _sums.Zip(_nuclei))
        {
            writer.Write(MemoryMarshal.AsBytes(sums.AsSpan()));
            writer.Write(nuclei.Count);
            foreach ((NucleusSpot spot, ulong rank) in nuclei.Items)
            {
                spot.Write(writer);
                writer.Write(rank);
            }
        }
    }

    /// <summary>The rows of the map, leaf by leaf from left to right. Those of one leaf are a uniform sample of it.</summary>
    public SampledRow[] MapRows()
    {
        ILookup<int, SampledRow> byLeaf = Kept().Take(_mapRows).ToLookup(entry => entry.Item.Leaf, entry => entry.Item);
        return [.. Model.Tree.Leaves.SelectMany(leaf => byLeaf[leaf.Id])];
    }

    /// <summary>A feature's mean over all of a leaf's rows, of which there are so many.</summary>
    public double Mean(int leaf, int feature, long rows) =>
        Features.FromUnits(feature, rows == 0 ? 0 : (double)_sums[leaf][feature] * Grain / rows);

    public NucleusSpot[] Nuclei(int leaf) => [.. _nuclei[leaf].Items.Select(entry => entry.Item)];

    private static float[] ReadFloats(BinaryReader reader, int count)
    {
        var values = new float[count];
        reader.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private double Units(int feature, ReadOnlySpan<double> row) =>
        Math.Clamp(Features.ToUnits(feature, row), -MostUnits, MostUnits);

    /// <summary>Each leaf's own rows, and then the others in order of rank.</summary>
    private IEnumerable<(SampledRow Item, ulong Rank)> Kept() =>
        _ofLeaf.SelectMany(own => own.Items).Concat(_overall.Items).DistinctBy(entry => entry.Rank);

    private void Offer(SampledRow row, ulong rank)
    {
        _overall.Offer(row, rank);
        _ofLeaf[row.Leaf].Offer(row, rank);
    }
}
