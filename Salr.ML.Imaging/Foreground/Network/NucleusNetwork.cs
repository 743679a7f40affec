using System.Numerics;
using System.Runtime.CompilerServices;
using Salr.ML.Imaging.Filters;
using Plane = Salr.ML.Imaging.Filters.Plane;

namespace Salr.ML.Imaging.Foreground.Network;

/// <summary>What the network makes of each pixel, as log odds.</summary>
/// <param name="Inside">That it lies in a nucleus.</param>
/// <param name="Depth">
/// Read as a share, how deep it lies: 0 on a nucleus's outline, also against a neighbour, and 1 in its middle.
/// </param>
/// <param name="RightSize">That it lies in a nucleus, and that the field's nuclei are near the working radius.</param>
internal sealed record Reading(Plane Inside, Plane Depth, Plane RightSize)
{
    public Plane[] Planes => [Inside, Depth, RightSize];

    public static float ShareOf(float logOdds) => 1 / (1 + MathF.Exp(-logOdds));
}

/// <summary>
/// Reads a 2-D field whose nuclei have been brought to one size and one brightness. The benchmark <c>fields-fit</c> trains
/// it, on generated scenes alone. Changing what it is shown calls for training it again.
/// </summary>
internal static class NucleusNetwork
{
    /// <summary>The radius, in pixels, that it expects. It copes with 0.7 to 1.4 times as much.</summary>
    public const double WorkingRadius = 7;

    /// <summary>
    /// The side of the squares of pixels that it takes as one place with more channels, for a quarter of the work.
    /// </summary>
    public const int Fold = 2;

    /// <summary>Shifting a field by a multiple of this many pixels only shifts its reading.</summary>
    public const int Period = Fold * UNet.Granule;

    /// <summary>What a square of this half-width fits under is background. Less would hollow out clumps.</summary>
    private const int BackgroundReach = (int)(3 * WorkingRadius);

    /// <summary>
    /// Heights are compared by their ratio down to this share of a typical nucleus's, and by their difference below.
    /// </summary>
    private const float Faint = 0.1f;

    private static readonly Lazy<(UNet Network, FilterBank[] Banks)> Trained = new(Load);

    public static UNet Untrained() => new((2 * Fold * Fold) + 1, 3 * Fold * Fold);

    /// <summary>How far each pixel rises above the background. The opening follows the step at a blank tile exactly.</summary>
    public static Plane Heights(Plane field)
    {
        Plane heights = Morphology.Open(field, BackgroundReach);
        Lanewise.AddMultiple(field.Values, heights.Values, -1, heights.Values);
        return heights;
    }

    /// <param name="heights">From <see cref="Heights"/>.</param>
    /// <param name="contrast">The height of a typical nucleus.</param>
    /// <param name="stain">Pale shapes are likelier to be nuclei in fluorescence than in haematoxylin.</param>
    public static Reading Read(Plane heights, float contrast, Stain stain)
    {
        using FeatureMaps input = Input(heights, contrast, stain);
        using FeatureMaps output = Trained.Value.Network.Run(Trained.Value.Banks, input);
        return new Reading(
            Unfold(output, 0, heights.Extent), Unfold(output, 1, heights.Extent), Unfold(output, 2, heights.Extent));
    }

    /// <summary>
    /// Two views: the logarithm, which tells a nucleus from faint clutter, and the share of the brightest thing nearby, in
    /// which a dim nucleus and a bright one look alike.
    /// </summary>
    public static FeatureMaps Input(Plane heights, float contrast, Stain stain)
    {
        var cells = new Resampling(2, 2);
        Plane peaks = Gaussian.Blur(Morphology.Dilate(cells.Apply(heights), 2), 1.5, VoxelSpacing.Cubic);
        FeatureMaps input = Folded([heights, cells.Restore(peaks, heights.Extent)], spare: 1);
        int length = Fold * Fold * input.Size;
        TakeViews(input.Values.AsSpan(0, length), input.Values.AsSpan(length, length), Faint * contrast);
        for (int y = 0; stain == Stain.HaematoxylinEosin && y < input.Height; y++)
        {
            input.Row(input.Channels - 1, y).Fill(1);
        }

        return input;
    }

    /// <summary>Planes as the network holds them, padded with zeros to its granule, and some spare channels.</summary>
    public static FeatureMaps Folded(Plane[] planes, int spare = 0)
    {
        (int width, int height, _) = planes[0].Extent;
        static int Places(int pixels) => (pixels + Period - 1) / Period * UNet.Granule;
        var maps = new FeatureMaps((planes.Length * Fold * Fold) + spare, Places(width), Places(height));
        maps.All.Clear();
        for (int line = 0; line < planes.Length * height * Fold; line++)
        {
            (int plane, int y, int phase) = (line / Fold / height, line / Fold % height, line % Fold);
            ReadOnlySpan<float> pixels = planes[plane].Row(y);
            Span<float> places = maps.Row(ChannelOf(plane, y, phase), y / Fold);
            for (int x = phase, place = 0; x < pixels.Length; x += Fold)
            {
                places[place++] = pixels[x];
            }
        }

        return maps;
    }

    /// <summary>
    /// Turns heights and nearby peaks into the two views, in place. Zeros stay zeros, and planes are whole vectors.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void TakeViews(Span<float> heights, Span<float> peaks, float unit)
    {
        for (int i = 0; i < heights.Length; i += Vector<float>.Count)
        {
            Vector<float> level = new Vector<float>(heights[i..]) / unit;
            (2 * level / ((new Vector<float>(peaks[i..]) / unit) + Vector<float>.One)).CopyTo(peaks[i..]);
            (0.5f * Vector.Log(level + Vector<float>.One)).CopyTo(heights[i..]);
        }
    }

    private static Plane Unfold(FeatureMaps maps, int plane, Extent extent)
    {
        var result = new Plane(extent);
        for (int line = 0; line < extent.Height * Fold; line++)
        {
            (int y, int phase) = Math.DivRem(line, Fold);
            Span<float> pixels = result.Row(y);
            ReadOnlySpan<float> places = maps.Row(ChannelOf(plane, y, phase), y / Fold);
            for (int x = phase, place = 0; x < pixels.Length; x += Fold)
            {
                pixels[x] = places[place++];
            }
        }

        return result;
    }

    private static int ChannelOf(int plane, int y, int phase) => (((plane * Fold) + (y % Fold)) * Fold) + phase;

    private static (UNet, FilterBank[]) Load()
    {
        UNet network = Untrained();
        network.Read(typeof(UNet).Assembly.GetManifestResourceStream("NucleusNetwork.bin")!);
        return (network, network.Banks());
    }
}
