using System.IO.Compression;
using System.Security;

namespace Salr.ML.Tests.IO;

/// <summary>Writes xlsx files. A cell is text, a number, a boolean, a date, or null for none.</summary>
internal static class WorkbookBuilder
{
    private const string Main = "xmlns='http://schemas.openxmlformats.org/spreadsheetml/2006/main'";
    private const string Relations = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

    public static string Grid(params IEnumerable<object[]> rows) => string.Concat(rows.Select((cells, row) =>
        $"<row r='{row + 1}'>{string.Concat(cells.Select((cell, column) => Cell(cell, $"{(char)('A' + column)}{row + 1}")))}</row>"));

    /// <summary>A sheet whose name starts with a dot is hidden.</summary>
    public static byte[] Build(params (string Name, string Rows)[] sheets)
    {
        using var bytes = new MemoryStream();
        using (var zip = new ZipArchive(bytes, ZipArchiveMode.Create, leaveOpen: true))
        {
            string list = string.Concat(sheets.Select((sheet, index) =>
                $"<sheet name='{sheet.Name}' sheetId='{index + 1}' r:id='r{index}' state='{(sheet.Name[0] == '.' ? "hidden" : "visible")}'/>"));
            string targets = string.Concat(sheets.Select((_, index) =>
                $"<Relationship Id='r{index}' Type='{Relations}/worksheet' Target='worksheets/sheet{index}.xml'/>"));
            Add(zip, "xl/workbook.xml", $"<workbook {Main} xmlns:r='{Relations}'><sheets>{list}</sheets></workbook>");
            Add(zip, "xl/_rels/workbook.xml.rels", $"<Relationships xmlns='http://schemas.openxmlformats.org/package/2006/relationships'>{targets}</Relationships>");
            Add(zip, "xl/styles.xml", $"<styleSheet {Main}><cellXfs><xf numFmtId='0'/><xf numFmtId='14' applyNumberFormat='1'/></cellXfs></styleSheet>");
            foreach ((int index, (_, string rows)) in sheets.Index())
            {
                Add(zip, $"xl/worksheets/sheet{index}.xml", $"<worksheet {Main}><sheetData>{rows}</sheetData></worksheet>");
            }
        }

        return bytes.ToArray();
    }

    private static string Cell(object cell, string place) => cell switch
    {
        null => "",
        "#DIV/0!" => $"<c r='{place}' t='e'><f>1/0</f><v>#DIV/0!</v></c>",
        string text => $"<c r='{place}' t='inlineStr'><is><t>{SecurityElement.Escape(text)}</t></is></c>",
        bool flag => $"<c r='{place}' t='b'><v>{(flag ? 1 : 0)}</v></c>",
        DateTime date => FormattableString.Invariant($"<c r='{place}' s='1'><v>{date.ToOADate()}</v></c>"),
        _ => FormattableString.Invariant($"<c r='{place}'><v>{cell}</v></c>"),
    };

    private static void Add(ZipArchive zip, string name, string xml)
    {
        ZipArchiveEntry entry = zip.CreateEntry(name);
        entry.LastWriteTime = new DateTimeOffset(2020, 1, 1, 0, 0, 0, TimeSpan.Zero);
        using var writer = new StreamWriter(entry.Open());
        writer.Write(xml);
    }
}
