using Salr.ML.IO.Formats;

namespace Salr.ML.IO.Tables;

/// <summary>A file that is like another in all but what a subclass overrides.</summary>
internal abstract class WrappedFile(TableFile inner) : TableFile(inner.Path)
{
    public override string? DataSet => inner.DataSet;

    public override TableFile Original => inner.Original;

    public override long? RowCount => inner.RowCount;

    public override int BlockCount => inner.BlockCount;

    public override bool IsCytometry => inner.IsCytometry;

    /// <summary>Files with the columns and rows that the options ask for.</summary>
    public static TableFile[] Apply(TableFile[] files, TableOptions options) =>
        Array.ConvertAll(RenamedFile.Apply(files, options.Rename), file => options.SkipEdge ? WholeNuclei.Of(file) : file);

    public override BlockReader OpenReader() => inner.OpenReader();
}
