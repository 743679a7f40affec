using Salr.ML.Imaging;
using Salr.ML.Imaging.Synthetic;

namespace Salr.ML.Benchmarks.Images.Training;

/// <summary>Draws the settings of scenes, over ranges that are meant to be wider than any lab's.</summary>
internal static class RandomScenes
{
    public static SyntheticNucleiOptions Draw(SeededRandom random, int width, int height, double radius)
    {
        SyntheticNucleiOptions scene = Fluorescent(random, width, height, radius);
        return random.Chance(0.2) ? Counterstained(scene, random) : scene;
    }

    /// <summary>Haematoxylin also stains the tissue around the nuclei, but all the nuclei take it up about alike.</summary>
    private static SyntheticNucleiOptions Counterstained(SyntheticNucleiOptions scene, SeededRandom random)
    {
        double tissue = random.Between(0.15, 0.95);
        double inCells = random.Chance(0.6) ? random.Between(0.2, 0.8) : 0;
        return scene with
        {
            Coverage = random.Factor(0.05, 0.7),
            BrightnessSpread = random.Factor(1.2, 4.5 - (2.8 * tissue)),
            Cytoplasm = tissue * inCells,
            Haze = tissue * (1 - (0.8 * inCells)),
            Chromocentres = Math.Min(0.6, scene.Chromocentres / 2),
            Nucleoli = scene.Nucleoli / 2,
            Mitoses = 0,
            Fibres = 0,
            Vignetting = 0,
            Blur = random.Factor(0.04, 0.15),
            Specimen = scene.Specimen with
            {
                IsCounterstained = true,
                Elongation = random.Factor(0.25, 0.9),
                Overlaps = false,
                Dome = random.Between(0, 0.5),
                Hollowness = scene.Specimen.Hollowness * (1 - (0.6 * tissue)),
                Texture = random.Factor(0.04, 0.22),
                Blazing = 0,
                Glow = random.Factor(0.03, 0.2),
            },
        };
    }

    private static SyntheticNucleiOptions Fluorescent(SeededRandom random, int width, int height, double radius)
    {
        double Sometimes(double chance, double low, double high) => random.Chance(chance) ? random.Factor(low, high) : 0;

        bool isSection = random.Chance(0.33);
        double cytoplasm = Sometimes(0.4, isSection ? 0.1 : 0.03, 0.9);
        double haze = isSection ? random.Factor(0.12, 1.2) : Sometimes(0.25, 0.02, 0.25);
        double coverage = random.Chance(0.5) && isSection ? random.Between(0.3, 0.9) : random.Factor(0.04, 0.7);

        // No nucleus is fainter than a person would outline, or the network would learn to see nuclei in any haze.
        double faintest = Math.Min(0.85, 1.1 * (haze + cytoplasm));
        double spread =
            Math.Min(random.Chance(0.2) ? random.Factor(6, 40) : random.Factor(1.3, 6), Math.Pow(faintest + 0.01, -2));

        // Noise is set for a nucleus as a whole, so that it tells as much at any magnification.
        double background = random.Factor(0.03, 3);
        double noise = (random.Chance(0.2) ? random.Factor(0.08, 0.3) : random.Factor(0.005, 0.1))
            / Math.Sqrt(Math.Max(1, (background + haze + coverage) * spread / 2));
        double closeness = random.Between(0.72, 1.08);
        return new SyntheticNucleiOptions
        {
            Seed = random.Next(int.MaxValue),
            Width = width,
            Height = height,
            Radius = radius,
            Coverage = coverage,
            BrightnessSpread = spread,
            Debris = Sometimes(0.6, 0.05, 1.5),
            Fibres = (int)Sometimes(0.1, 1, 3),
            HotPixels = Sometimes(0.1, 0.0005, 0.01),
            Cytoplasm = cytoplasm,
            Haze = haze,
            Chromocentres = Sometimes(0.4, 0.25, 3.5),
            Nucleoli = Sometimes(0.45, 0.2, 0.9),
            Mitoses = Sometimes(0.4, 0.02, 0.12),
            Vignetting = Sometimes(0.4, 0.05, 0.8),
            MissingTile = random.Chance(0.05),
            Blur = random.Factor(0.03, 0.23 - (0.08 * coverage)),
            Photons = Math.Pow(7 / (radius * noise), 2),
            Specimen = new Specimen
            {
                SizeSpread = random.Factor(0.08, 0.4),
                Elongation = random.Factor(0.14, 0.8),
                Roughness = random.Factor(0.008, isSection ? 0.06 : 0.04),
                Misshapen = Sometimes(0.7, 0.03, 0.35),
                Touching = random.Between(0, 0.8),
                Closeness = closeness,
                Bare = Sometimes(0.25, 0.25, 0.65),
                Alignment = Sometimes(0.5, 0.3, 1),
                Overlaps = random.Chance(0.3),
                ContactLine = random.Between(closeness < 0.88 ? 0.25 : 0, 0.9),
                Dome = random.Between(0, 0.85),
                Hollowness = Sometimes(isSection ? 0.55 : 0.25, 0.15, 0.8 - (0.25 * faintest)),
                Texture = random.Factor(0.03, 0.35),
                Grain = random.Factor(0.07, 0.3),
                SpotSize = random.Factor(0.07, 0.26),
                Blazing = Sometimes(0.3, 0.02, 0.3),
                Unfocused = Sometimes(0.4, 0.1, 0.6),
                Glow = random.Factor(0.03, 0.9),
                Background = background,
            },
        };
    }
}
