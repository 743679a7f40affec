using System.Text;

namespace Salr.ML.IO.Tables.Samples;

/// <summary>
/// Joins letters to their accents. macOS may store an "ö" in a file's name as two characters, where a keyboard types one.
/// <see cref="string.Normalize()"/> does nothing in a program that runs without ICU, as the command line does.
/// </summary>
internal static class Accents
{
    /// <summary>
    /// For each combining mark, pairs of a capital and its accented form, in Europe's Latin and Cyrillic alphabets.
    /// </summary>
    private static readonly Dictionary<char, string> s_pairs = new()
    {
        ['\u0300'] = "AÀEÈIÌOÒUÙЕЀИЍ",
        ['\u0301'] = "AÁEÉIÍOÓUÚYÝCĆLĹNŃRŔSŚZŹГЃКЌ",
        ['\u0302'] = "AÂEÊIÎOÔUÛCĈGĜHĤJĴSŜWŴYŶ",
        ['\u0303'] = "AÃNÑOÕIĨUŨ",
        ['\u0304'] = "AĀEĒIĪOŌUŪ",
        ['\u0306'] = "AĂEĔGĞIĬOŎUŬУЎИЙ",
        ['\u0307'] = "CĊEĖGĠIİZŻ",
        ['\u0308'] = "AÄEËIÏOÖUÜYŸЕЁІЇ",
        ['\u030A'] = "AÅUŮ",
        ['\u030B'] = "OŐUŰ",
        ['\u030C'] = "CČDĎEĚLĽNŇRŘSŠTŤZŽ",
        ['\u0326'] = "SȘTȚ",
        ['\u0327'] = "CÇGĢKĶLĻNŅRŖSŞTŢ",
        ['\u0328'] = "AĄEĘIĮUŲ",
    };

    /// <param name="capitals">Text in upper case.</param>
    public static string Compose(string capitals)
    {
        var composed = new StringBuilder(capitals.Length);
        foreach (char next in capitals)
        {
            if (composed.Length > 0 && Join(composed[^1], next) is { } accented)
            {
                composed[^1] = accented;
            }
            else
            {
                composed.Append(next);
            }
        }

        return composed.ToString();
    }

    private static char? Join(char letter, char mark) =>
        s_pairs.GetValueOrDefault(mark)?.Chunk(2).FirstOrDefault(pair => pair[0] == letter)?[1];
}
