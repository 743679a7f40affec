using System.Diagnostics.CodeAnalysis;

namespace Salr.ML.Plots.Drawing;

/// <summary>.NET Interactive finds this attribute by its name and shape, so showing inline needs no reference to it.</summary>
[AttributeUsage(AttributeTargets.Class)]
internal sealed class TypeFormatterSourceAttribute(Type formatterSourceType) : Attribute
{
    public Type FormatterSourceType { get; } = formatterSourceType;

    public string[] PreferredMimeTypes { get; set; } = [];
}

/// <summary>Something that a notebook shows below its cell.</summary>
internal interface IShownInline
{
    string ToHtml();
}

/// <summary>Shows our types in a notebook. Its members are those that .NET Interactive looks for.</summary>
[SuppressMessage("Performance", "CA1822", Justification = ".NET Interactive looks for instance members.")]
internal sealed class NotebookFormatter
{
    public const string Html = "text/html";

    public string MimeType => Html;

    public IEnumerable<object> CreateTypeFormatters() => [this];

    public bool Format(object instance, TextWriter writer)
    {
        string? html = (instance as IShownInline)?.ToHtml();
        writer.Write(html);
        return html is not null;
    }
}
