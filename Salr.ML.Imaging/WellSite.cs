using System.Globalization;

namespace Salr.ML.Imaging;

/// <summary>Where on a plate a field was taken. A part that is not known is empty.</summary>
internal sealed record WellSite(string Plate, string Well, string Site)
{
    /// <summary>The usual name of a well, such as B03, from a row and a column that count from 1. Row 27 is AA.</summary>
    public static string WellAt(int row, int column)
    {
        string letters = "";
        for (int rest = row; rest > 0; rest = (rest - 1) / 26)
        {
            letters = (char)('A' + ((rest - 1) % 26)) + letters;
        }

        return string.Create(CultureInfo.InvariantCulture, $"{letters}{column:D2}");
    }
}
