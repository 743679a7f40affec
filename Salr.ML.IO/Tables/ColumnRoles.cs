using System.Text.RegularExpressions;

namespace Salr.ML.IO.Tables;

/// <summary>Tells, by its name, a column of numbers that describes which, when or where rather than what.</summary>
internal static partial class ColumnRoles
{
    public const string Identifier = "identifier";
    public const string Class = "class label";
    public const string Time = "time";
    public const string Position = "position";
    public const string Metadata = "metadata";

    /// <summary>
    /// The role, or null for a measurement. A bare x, y or z is not judged here, since that depends on the other columns.
    /// </summary>
    public static string? Of(string name, bool isWhole)
    {
        string words = Words(name);
        return MetadataName().IsMatch(words) ? Metadata
            : TimeName().IsMatch(words) ? Time
            : PositionName().IsMatch(words) ? Position
            : isWhole && IdentifierName().IsMatch(words) ? Identifier
            : isWhole && ClassName().IsMatch(words) ? Class
            : null;
    }

    /// <summary>The axis that a name such as "X" or "y (µm)" stands for, if any.</summary>
    public static char? Axis(string name) => AxisName().Match(Words(name)) is { Success: true } match ? match.Value[0] : null;

    /// <summary>"AreaShape_Center_X" becomes "area shape center x".</summary>
    private static string Words(string name) => WordBreak().Replace(name, " ").Trim().ToLowerInvariant();

    [GeneratedRegex(@"[\W_]+|(?<=\p{Ll})(?=\p{Lu})")]
    private static partial Regex WordBreak();

    [GeneratedRegex(
        @"(^| )(metadata|file name|path name|url|execution time|module error|md5 ?digest|group (index|number|length))( |$)")]
    private static partial Regex MetadataName();

    [GeneratedRegex(
        @"^(elapsed |acquisition )?(time ?(stamp|point|step)?|date ?(time)?|frame|year|month|day)( (s|ms|sec"
        + @"|seconds|min|minutes|h|hours|utc|\d+))*$|( date|timestamp)$")]
    private static partial Regex TimeName();

    [GeneratedRegex(
        @"(^| )(location|centroid|bbox(?! area)|bounding box (min|max)imum|center ?of ?mass)( |$)|(^| )orientation$"
        + @"|(^| )(cent(er|re)|pos|position|coord|coordinate) [xyz]( |$)|(^| )[xyz] (cent(er|re)|pos|position"
        + @"|coord|coordinate|min|max|start)( |$)"
        + @"|^(xm|ym|bx|by|feret [xy])$")]
    private static partial Regex PositionName();

    [GeneratedRegex(
        @"(^| )(id|idx|uid|(image|object|table|event|row|cell|track|sample) ?(number|num|no|nr|index|id))( \d+)?$"
        + @"|(^| )(parent |object number )|^unnamed \d+$|^id "
        + @"|^(input )?(|index|index level \d+|level 0|no|nr|number|row|event|object|image|file|sample"
        + @"|subject|patient|donor|batch|replicate|plate|well|site|field|slice|roi)$")]
    private static partial Regex IdentifierName();

    [GeneratedRegex(
        @"(^| )(labels?|class|cluster|truth)( \d+)?$|^(target|group|category|species|type|cell ?type"
        + @"|population|gate|condition|outcome|diagnosis)$")]
    private static partial Regex ClassName();

    [GeneratedRegex("^[xyz]( (px|pixels?|[uµμnm]m|microns?))?$")]
    private static partial Regex AxisName();
}
