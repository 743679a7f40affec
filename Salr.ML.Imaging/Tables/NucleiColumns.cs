using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Imaging.Tables;

/// <summary>A column of the table of nuclei. <paramref name="Read"/> is a function from a row to the column's type.</summary>
internal sealed record NucleiColumn(
    string Name, DataViewType Type, Delegate Read, DataViewSchema.Annotations? Annotations = null);

/// <summary>The columns of the table of nuclei. A measurement that a row's image lacks is NaN.</summary>
internal static class NucleiColumns
{
    public const string Features = "Features";

    public static List<NucleiColumn> Of(TableLayout layout)
    {
        bool planes = layout.HasPlanes || !layout.HasStacks;
        NucleiColumn?[] candidates =
        [
            Column("image", TextDataViewType.Instance, row => row.Image.AsMemory()),
            Place("plate", layout, place => place.Plate),
            Place("well", layout, place => place.Well),
            Place("site", layout, place => place.Site),
            layout.HasFrames ? Column("frame", NumberDataViewType.Int32, row => row.Frame) : null,
            Column("label", NumberDataViewType.Int32, row => row.Nucleus.Label),
            Real("x", row => row.Nucleus.X),
            Real("y", row => row.Nucleus.Y),
            layout.HasStacks ? Real("z", row => row.Nucleus.Z) : null,
            planes ? Real("area", row => row.IsStack ? double.NaN : row.Nucleus.Area) : null,
            layout.HasStacks ? Real("volume", row => row.IsStack ? row.Nucleus.Area : double.NaN) : null,
            planes ? Real("perimeter", row => row.Nucleus.Perimeter) : null,
            Real("major_axis", row => row.Nucleus.MajorAxis),
            Real("minor_axis", row => row.Nucleus.MinorAxis),
            planes ? Real("eccentricity", row => row.Nucleus.Eccentricity) : null,
            Real("solidity", row => row.Nucleus.Solidity),
            .. Enumerable.Range(0, layout.Channels).SelectMany(channel => Intensities(channel, layout)),
            Column("clump_size", NumberDataViewType.Int32, row => row.Nucleus.ClumpSize),
            Column("touches_edge", BooleanDataViewType.Instance, row => row.Nucleus.TouchesEdge),
            .. (layout.Measurements ?? []).Select(
                name => Real(name, row => row.Nucleus.Measurements.GetValueOrDefault(name, double.NaN))),
        ];
        List<NucleiColumn> columns = [.. candidates.OfType<NucleiColumn>()];

        HashSet<string> telling =
            [planes ? "area" : "volume", .. Enumerable.Range(0, layout.Channels).SelectMany(channel => Telling(channel, layout))];
        columns.Add(Vector(columns.FindAll(column => telling.Contains(column.Name))));
        return columns;
    }

    /// <summary>A column for each trait. The others mostly repeat these, or tell how a clump happened to be cut.</summary>
    private static IEnumerable<string> Telling(int channel, TableLayout layout)
    {
        string suffix = ChannelList.ColumnSuffix(layout.ChannelNames, channel);
        string[] ofFoci = layout.Measurements?.Contains($"foci_{suffix}") == true ? ["foci", "std"] : [];
        return ofFoci.Concat(["mean", "ring_mean", "texture_contrast", "texture_rim"]).Select(measure => $"{measure}_{suffix}");
    }

    private static NucleiColumn? Place(string name, TableLayout layout, Func<WellSite, string> part) =>
        layout.Well is { } known && part(known) is not ""
            ? Column(name, TextDataViewType.Instance, row => (row.Well is null ? "" : part(row.Well)).AsMemory())
            : null;

    private static NucleiColumn[] Intensities(int channel, TableLayout layout)
    {
        string suffix = ChannelList.ColumnSuffix(layout.ChannelNames, channel);
        ChannelIntensity Of(NucleusRow row) =>
            channel < row.Nucleus.Intensities.Count ? row.Nucleus.Intensities[channel] : new(double.NaN, double.NaN, double.NaN);

        return
        [
            Real($"mean_{suffix}", row => Of(row).Mean),
            Real($"std_{suffix}", row => Of(row).StandardDeviation),

            // Sums of 16-bit values soon pass what a float holds exactly.
            Column($"sum_{suffix}", NumberDataViewType.Double, row => Of(row).Sum),
        ];
    }

    private static NucleiColumn Vector(List<NucleiColumn> parts)
    {
        Func<NucleusRow, float>[] readers = [.. parts.Select(part => (Func<NucleusRow, float>)part.Read)];
        var annotations = new DataViewSchema.Annotations.Builder();
        annotations.Add(
            "SlotNames",
            new VectorDataViewType(TextDataViewType.Instance, parts.Count),
            (ref VBuffer<ReadOnlyMemory<char>> names) =>
                names = new(parts.Count, [.. parts.Select(part => part.Name.AsMemory())]));
        NucleiColumn vector = Column(
            Features,
            new VectorDataViewType(NumberDataViewType.Single, parts.Count),
            row => new VBuffer<float>(readers.Length, Array.ConvertAll(readers, read => read(row))));
        return vector with { Annotations = annotations.ToAnnotations() };
    }

    private static NucleiColumn Real(string name, Func<NucleusRow, double> read) =>
        Column(name, NumberDataViewType.Single, row => (float)read(row));

    private static NucleiColumn Column<T>(string name, DataViewType type, Func<NucleusRow, T> read) => new(name, type, read);
}
