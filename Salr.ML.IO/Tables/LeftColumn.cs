namespace Salr.ML.IO;

/// <summary>A column that is carried along but not clustered on.</summary>
/// <param name="Name">Its name in the table.</param>
/// <param name="Reason">Why, in a few words for people to read, such as "text" or "identifier".</param>
public sealed record LeftColumn(string Name, string Reason);
