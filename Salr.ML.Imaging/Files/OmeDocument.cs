using System.Xml.Linq;

namespace Salr.ML.Imaging.Files;

/// <summary>The OME-XML of an OME-TIFF, which may describe many series in many files.</summary>
internal sealed class OmeDocument
{
    private readonly TiffPages _file;
    private readonly XElement _root;
    private readonly string? _ownId;
    private readonly XElement[] _all;
    private readonly int[] _own;

    public OmeDocument(TiffPages file)
    {
        _file = file;
        _root = XDocument.Parse(file.Tags.Description).Root!;
        _ownId = (string?)_root.Attribute("UUID");
        if ((string?)Named(_root, "BinaryOnly").FirstOrDefault()?.Attribute("MetadataFile") is { } name)
        {
            MetadataFile = Beside(name);
            _root = ReadMetadata(MetadataFile);
        }

        _all = [.. Named(_root, "Image").SelectMany(image => Named(image, "Pixels"))];

        // A series that does not say where its planes are can only be the first.
        _own = [.. Enumerable.Range(0, _all.Length).Where(series =>
            Blocks(series).Any() ? Blocks(series).Any(block => FileOf(block) is null) : series == 0)];
    }

    /// <summary>The file that holds the XML, if it is not the TIFF itself.</summary>
    public string? MetadataFile { get; }

    /// <summary>The number of series that have planes in this file.</summary>
    public int Count => _own.Length;

    public static bool IsIn(string description) => description.Contains("<OME", StringComparison.Ordinal);

    public static IEnumerable<XElement> Named(XElement parent, string name) =>
        parent.Elements().Where(element => element.Name.LocalName == name);

    /// <summary>The Pixels element of one of this file's series.</summary>
    public XElement PixelsOf(int series) => _all[_own[series]];

    /// <summary>The same text in each file that a series is spread over; null if it lies in this one alone.</summary>
    public string? SharedIdentity(int series)
    {
        string?[] names = [.. Blocks(_own[series]).Select(FileOf).Distinct()];
        string first = names.Select(name => name ?? Path.GetFileName(_file.Errors.Path)).Min(StringComparer.Ordinal) ?? "";
        return names.Length > 1 ? $"{Path.GetDirectoryName(Path.GetFullPath(_file.Errors.Path))}/{first}#{_own[series]}" : null;
    }

    /// <summary>The name of the file that a TiffData element points at; null for this one, whatever it is now called.</summary>
    public string? FileOf(XElement block)
    {
        if (Named(block, "UUID").FirstOrDefault() is not { } id || id.Value.Trim() == _ownId)
        {
            return null;
        }

        string? name = (string?)id.Attribute("FileName");
        bool isOnlyFile = _ownId is null && MetadataFile is null && !Path.Exists(Beside(name ?? "", mustExist: false))
            && _root.Descendants(id.Name).All(other => other.Value == id.Value && (string?)other.Attribute("FileName") == name);
        return isOnlyFile || name == Path.GetFileName(_file.Errors.Path) ? null
            : name ?? throw _file.Errors.Damaged("its metadata puts planes in another file, and does not name it");
    }

    /// <summary>The path of a file that this one names, which must lie in the same folder.</summary>
    public string Beside(string name, bool mustExist = true)
    {
        string own = _file.Errors.Path;
        string plain = name.StartsWith("./", StringComparison.Ordinal) ? name[2..] : name;
        if (plain.AsSpan().IndexOfAny('/', '\\') >= 0 || Path.IsPathRooted(plain) || plain == "..")
        {
            throw new InvalidDataException(
                $"{own} names the file '{name}', which does not lie in its folder, so it is not read.");
        }

        string path = Path.Combine(Path.GetDirectoryName(own) ?? "", plain);
        return !mustExist || File.Exists(path)
            ? path
            : throw new InvalidDataException(
                $"{own} is one of a set of OME-TIFF files, and '{name}' is missing from its folder.");
    }

    /// <summary>The well that a series was taken in, if the document describes a plate.</summary>
    public WellSite? WellOf(int series)
    {
        string? image = (string?)PixelsOf(series).Parent!.Attribute("ID");
        XElement? sample = Named(_root, "Plate")
            .SelectMany(plate => Named(plate, "Well"))
            .SelectMany(well => Named(well, "WellSample"))
            .FirstOrDefault(sample => Named(sample, "ImageRef").Any(reference => (string?)reference.Attribute("ID") == image));
        return sample?.Parent is { } well
            && ((int?)well.Attribute("Row"), (int?)well.Attribute("Column")) is ( >= 0 and int row, int column)
            ? new WellSite(
                (string?)well.Parent!.Attribute("Name") ?? "",
                WellSite.WellAt(row + 1, column + 1),
                FormattableString.Invariant($"{sample.ElementsBeforeSelf(sample.Name).Count() + 1}"))
            : null;
    }

    private static XElement ReadMetadata(string path)
    {
        using FileStream stream = ImageFile.OpenStream(path);
        if (!ImageFile.HasImageExtension(path))
        {
            return XDocument.Load(stream).Root!;
        }

        using var pages = new TiffPages(path, stream);
        return XDocument.Parse(pages.Tags.Description).Root!;
    }

    private IEnumerable<XElement> Blocks(int series) => Named(_all[series], "TiffData");
}
