using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>
/// What the columns of a table from <c>salr nuclei</c> mean. It measures each trait several ways, and a trait that is
/// counted five times would rule the fit; so one column stands for each. Columns that a user has added are not judged here.
/// </summary>
internal sealed class MeasuredNuclei
{
    public const string EdgeFlag = "touches_edge";

    private const string Repeats = "repeats another";
    private const string Surroundings = "surroundings";

    private readonly Dictionary<string, string> _reasons = [];
    private readonly HashSet<string> _intensities = [];

    private MeasuredNuclei(HashSet<string> names)
    {
        string[] channels = [.. names.Where(name => name.StartsWith("sum_", StringComparison.Ordinal)).Select(name => name[4..])];
        Leave(ColumnRoles.Position, "x", "y", "z");
        Leave("edge flag", EdgeFlag);
        Leave(Surroundings, "clump_size");
        Leave("rare count", "micronuclei");
        Leave(Repeats, "perimeter", "major_axis", "minor_axis");
        Leave(Repeats, "area_um2", "volume_um3", "perimeter_um", "major_axis_um", "minor_axis_um");

        // A table that was saved from a pipeline holds its vector of features too.
        Leave(Repeats, [.. names.Where(name => name.StartsWith("Features.", StringComparison.Ordinal))]);

        // An outline's shape mostly tells how a clump happened to be cut. A mask has nothing else to go by.
        Leave("shape", channels.Length > 0 ? ["eccentricity", "solidity"] : []);
        foreach (string channel in channels)
        {
            string[] Of(params string[] measures) => Array.ConvertAll(measures, measure => $"{measure}_{channel}");
            Leave(Surroundings, Of("background"));
            Leave(Repeats, Of("sum", "foci_area", "foci_volume", "foci_mean", "ring_ratio", "texture_fine", "texture_coarse"));

            // Where there are foci the spread tells of them too, and unlike their count it has no steps.
            Leave(Repeats, names.Contains($"foci_{channel}") ? [] : Of("std"));
            _intensities.UnionWith(Of("mean", "std", "sum", "foci_mean", "ring_mean"));
        }
    }

    /// <summary>Null if these are not the columns of such a table.</summary>
    public static MeasuredNuclei? Of(IEnumerable<ColumnInfo> columns)
    {
        HashSet<string> names = [.. columns.Select(column => column.Name)];
        return names.IsSupersetOf(["major_axis", "solidity", "clump_size"]) ? new MeasuredNuclei(names) : null;
    }

    /// <summary>Why a column is not clustered on by default, or null.</summary>
    public string? ReasonToLeave(string name) => _reasons.GetValueOrDefault(name);

    /// <summary>Whether a column is a brightness, which varies by factors rather than by amounts.</summary>
    public bool IsIntensity(string name) => _intensities.Contains(name);

    private void Leave(string reason, params string[] names) => Array.ForEach(names, name => _reasons[name] = reason);
}
