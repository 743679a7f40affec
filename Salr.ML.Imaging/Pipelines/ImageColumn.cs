using Microsoft.ML;
using Microsoft.ML.Data;

namespace Salr.ML.Imaging.Pipelines;

/// <summary>Reads a column of <see cref="MicroscopeImage"/>, of <see cref="MLImage"/> or of paths as images.</summary>
internal static class ImageColumn
{
    public static DataViewSchema.Column Find(DataViewSchema schema, string name)
    {
        DataViewSchema.Column? column = schema.GetColumnOrNull(name);
        Check(name, column?.Type, schema.Where(other => !other.IsHidden).Select(other => other.Name));
        return column!.Value;
    }

    /// <param name="name">The column that should hold images.</param>
    /// <param name="type">Its type, or null if there is no such column.</param>
    /// <param name="names">The columns that there are.</param>
    public static void Check(string name, DataViewType? type, IEnumerable<string> names)
    {
        if (type is null)
        {
            throw new ArgumentException(
                $"There is no column '{name}' to take images from. The columns are: {string.Join(", ", names)}.");
        }

        if (type is not TextDataViewType && type.RawType != typeof(MicroscopeImage) && type.RawType != typeof(MLImage))
        {
            throw new ArgumentException($"The column '{name}' is {type}, but must hold a MicroscopeImage, an MLImage or a path.");
        }
    }

    /// <summary>A function that gives the image of the row's current position.</summary>
    public static Func<MicroscopeImage> Reader(DataViewRow row, DataViewSchema.Column column, NucleiOptions options)
    {
        return column.Type is TextDataViewType ? Read<ReadOnlyMemory<char>>()
            : column.Type.RawType == typeof(MLImage) ? Read<MLImage>()
            : Read<MicroscopeImage>();

        Func<MicroscopeImage> Read<T>()
        {
            ValueGetter<T> getter = row.GetGetter<T>(column);
            return () =>
            {
                T value = default!;
                getter(ref value);
                return ToImage(value, $"Row {row.Position + 1} of the column '{column.Name}'", options);
            };
        }
    }

    public static MicroscopeImage ToImage(object? value, string place, NucleiOptions options) => value switch
    {
        MicroscopeImage image => image,
        MLImage image => MicroscopeImage.FromMLImage(image),
        string or ReadOnlyMemory<char> when value.ToString() is { Length: > 0 } path =>
            MicroscopeImage.LoadField(path, options.Channels),
        _ => throw new InvalidDataException($"{place} holds no image."),
    };
}
