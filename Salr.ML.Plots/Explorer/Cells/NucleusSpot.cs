namespace Salr.ML.Plots.Explorer.Cells;

/// <summary>Where a row's nucleus is, and what the row says of it that helps to find it again.</summary>
/// <param name="Image">Its field, as the table's <c>image</c> column names it.</param>
/// <param name="Frame">Its time point, from 1.</param>
/// <param name="X">The column of its centre.</param>
/// <param name="Y">The row of its centre.</param>
/// <param name="Z">The slice of its centre.</param>
/// <param name="Length">Its major axis, in pixels.</param>
/// <param name="TouchesEdge">Whether it may be cut off.</param>
/// <param name="Channels">The name of each measured channel, and the standard deviation of its values there.</param>
/// <param name="Place">The row's place in the model's working space.</param>
internal sealed record NucleusSpot(
    string Image, int Frame, double X, double Y, double Z, double Length, bool TouchesEdge, SpotChannel[] Channels, float[] Place)
{
    public static NucleusSpot Read(BinaryReader reader) => new(
        reader.ReadString(),
        reader.ReadInt32(),
        reader.ReadDouble(),
        reader.ReadDouble(),
        reader.ReadDouble(),
        reader.ReadDouble(),
        reader.ReadBoolean(),
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => new SpotChannel(reader.ReadString(), reader.ReadDouble()))],
        [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadSingle())]);

    public void Write(BinaryWriter writer)
    {
        writer.Write(Image);
        writer.Write(Frame);
        Array.ForEach([X, Y, Z, Length], writer.Write);
        writer.Write(TouchesEdge);
        writer.Write(Channels.Length);
        foreach (SpotChannel channel in Channels)
        {
            writer.Write(channel.Name);
            writer.Write(channel.Deviation);
        }

        writer.Write(Place.Length);
        Array.ForEach(Place, writer.Write);
    }
}

internal readonly record struct SpotChannel(string Name, double Deviation);
