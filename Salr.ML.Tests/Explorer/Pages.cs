using System.Runtime.InteropServices;
using System.Text.Json;
using Salr.ML.Plots.Explorer;

namespace Salr.ML.Tests.Explorer;

/// <summary>Reads back what a page holds.</summary>
internal static class Pages
{
    public static PageData DataOf(string html) =>
        JsonSerializer.Deserialize(html.Split("id=\"data\">")[1].Split("</script>")[0], PageJson.Default.PageData);

    /// <summary>A column's value in each row of the map.</summary>
    public static double[] Values(this FeatureData column) => Array.ConvertAll(
        MemoryMarshal.Cast<byte, ushort>(column.Codes).ToArray(),
        code => code == ushort.MaxValue ? double.NaN : column.Origin + (code * column.Step));
}
