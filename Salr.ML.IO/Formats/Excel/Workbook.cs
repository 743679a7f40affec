using System.IO.Compression;
using System.Text;
using System.Xml;
using ExcelDataReader;
using Salr.ML.IO.Formats.Csv;

namespace Salr.ML.IO.Formats.Excel;

/// <summary>
/// Opens one sheet of an xlsx file. The sheet is copied out as text, so that its title, header, units and totals are found by
/// the same rules as in a CSV file.
/// </summary>
internal static class Workbook
{
    public static TableFile Open(ByteSource source, TableOptions options, WarningList warnings, CancellationToken cancellation)
    {
        using SheetCells cells = Read(source, options.Sheet, warnings, cancellation);
        ByteSource text = cells.ToCsv(source.Name);
        try
        {
            return new CsvFile(text, options with { Separator = SheetCells.Separator }, warnings, cells.ColumnsWithFractions);
        }
        catch
        {
            text.Dispose();
            throw;
        }
    }

    private static SheetCells Read(ByteSource source, string? sheet, WarningList warnings, CancellationToken cancellation)
    {
        try
        {
            Check(source, cancellation);

            // The library asks for a Windows code page as it starts, whatever the file.
            Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);
            using IExcelDataReader reader = ExcelReaderFactory.CreateOpenXmlReader(source.OpenStream());
            return sheet is null
                ? ReadFirst(reader, source.Name, warnings, cancellation)
                : ReadNamed(reader, sheet, cancellation);
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            string doubt = error is InvalidDataException or IOException ? "" : "It may be damaged or cut short. ";
            throw new InvalidDataException($"{source.Name} cannot be read as a spreadsheet. {doubt}{error.Message}", error);
        }
    }

    private static void Check(ByteSource source, CancellationToken cancellation)
    {
        using var zip = new ZipArchive(source.OpenStream(), ZipArchiveMode.Read);
        if (!zip.Entries.Any(entry => entry.FullName.EndsWith("workbook.xml", StringComparison.OrdinalIgnoreCase)))
        {
            throw new InvalidDataException("It is another kind of zip file. Unzip it, or save the table as xlsx or CSV.");
        }

        ZipCheck.Verify(zip, Limits.WorkbookBytes, Limits.ZipEntries, cancellation);
        foreach (ZipArchiveEntry entry in zip.Entries.Where(entry => Path.GetExtension(entry.FullName) is ".xml" or ".rels"))
        {
            // These settings refuse a DTD, and with it any entity that expands.
            using var xml = XmlReader.Create(entry.Open(), new XmlReaderSettings { CloseInput = true });
            while (entry.Length > 0 && xml.Read())
            {
                cancellation.ThrowIfCancellationRequested();
                if (xml.Depth > Limits.Nesting)
                {
                    throw new InvalidDataException($"Its XML is nested deeper than the limit of {Limits.Nesting}.");
                }
            }
        }
    }

    private static SheetCells ReadNamed(IExcelDataReader reader, string sheet, CancellationToken cancellation)
    {
        var names = new List<string>();
        foreach (string name in Sheets(reader))
        {
            if (name.Trim().Equals(sheet.Trim(), StringComparison.OrdinalIgnoreCase))
            {
                return SheetCells.Read(reader, cancellation) ?? throw new InvalidDataException($"Its sheet '{name}' is empty.");
            }

            names.Add(name);
        }

        throw new InvalidDataException($"It has no sheet '{sheet}'. --sheet may be one of: {ColumnNames.List(names)}.");
    }

    /// <summary>The first visible sheet with a table on it. One with a single row or column may be only a cover note.</summary>
    private static SheetCells ReadFirst(
        IExcelDataReader reader, string path, WarningList warnings, CancellationToken cancellation)
    {
        SheetCells? chosen = null;
        var names = new List<string>();
        foreach (string name in Sheets(reader).Where(_ => reader.VisibleState == "visible" && reader.FieldCount > 0))
        {
            names.Add(name);
            if (chosen is not { IsGrid: true } && SheetCells.Read(reader, cancellation) is { } cells)
            {
                bool isBetter = chosen is null || cells.IsGrid;
                (isBetter ? chosen : cells)?.Dispose();
                chosen = isBetter ? cells : chosen;
            }
        }

        if (chosen is not null && names.Count > 1)
        {
            string others = ColumnNames.List(names.Except([chosen.Name]));
            warnings.Add($"{path}: only the sheet '{chosen.Name}' was read. --sheet chooses another: {others}.");
        }

        return chosen ?? throw new InvalidDataException("Its visible sheets are empty.");
    }

    /// <summary>Moves the reader to each sheet in turn.</summary>
    private static IEnumerable<string> Sheets(IExcelDataReader reader)
    {
        for (bool hasSheet = reader.ResultsCount > 0; hasSheet; hasSheet = reader.NextResult())
        {
            yield return reader.Name;
        }
    }
}
