namespace Salr.ML.Imaging.Plates;

/// <summary>Draws the cells of one field of a made-up DNA-damage plate.</summary>
internal sealed class DamagedWell(Extent extent, double dose, SeededRandom random)
{
    private const double Radius = 14;
    private const double CoveredShare = 0.19;
    private const double TouchingShare = 0.15;

    /// <summary>The dose at which half of the full effect is reached.</summary>
    private const double HalfDose = 3;

    private readonly List<(DamagedCell Cell, int Phenotype)> _cells = [];

    public static string[] Phenotypes { get; } = ["healthy", "few foci", "many foci", "pan-nuclear", "apoptotic"];

    /// <summary>Each phenotype's share at a dose: from nearly all healthy to mostly badly damaged.</summary>
    public static double[] SharesAt(double dose)
    {
        double[] untreated = [0.84, 0.11, 0.02, 0.01, 0.02];
        double[] saturated = [0, 0.2, 0.42, 0.2, 0.18];
        return [.. untreated.Zip(saturated, (low, high) => double.Lerp(low, high, dose / (dose + HalfDose)))];
    }

    public List<(DamagedCell Cell, int Phenotype)> Fill()
    {
        int wanted = (int)(CoveredShare * extent.Count / (Math.PI * Radius * Radius));
        double[] shares = SharesAt(dose);
        for (int cell = 0; cell < wanted; cell++)
        {
            double draw = random.NextDouble();
            int phenotype = Math.Max(0, Array.FindIndex(shares, share => (draw -= share) < 0));
            if (Place(Radius * (Phenotypes[phenotype] == "apoptotic" ? 0.7 : 1) * Spread(0.08)) is { } placed)
            {
                _cells.Add((Stain(placed, Phenotypes[phenotype]), phenotype));
            }
        }

        for (int i = 0; i < _cells.Count; i++)
        {
            _cells[i] =
                (WithMicronucleus(_cells[i].Cell, chance: _cells[i].Phenotype is 1 or 2 ? 0.15 : 0.02), _cells[i].Phenotype);
        }

        return _cells;
    }

    private double Spread(double deviation) => Math.Exp(deviation * random.NextGaussian());

    private (double X, double Y) Around(DamagedCell cell, double distance)
    {
        (double sin, double cos) = Math.SinCos(Math.Tau * random.NextDouble());
        return (cell.X + (distance * cos), cell.Y + (distance * sin));
    }

    private DamagedCell? Place(double radius)
    {
        for (int attempt = 0; attempt < 50; attempt++)
        {
            bool touches = _cells.Count > 0 && random.NextDouble() < TouchingShare;
            DamagedCell? neighbour = touches ? _cells[random.Next(_cells.Count)].Cell : null;
            (double x, double y) = neighbour is null
                ? (random.NextDouble() * extent.Width, random.NextDouble() * extent.Height)
                : Around(neighbour, 1.001 * (radius + neighbour.Radius));
            if (x >= 0 && y >= 0 && x < extent.Width && y < extent.Height
                && _cells.TrueForAll(other => double.Hypot(other.Cell.X - x, other.Cell.Y - y) >= radius + other.Cell.Radius))
            {
                double stretch = 1 + (0.18 * random.NextDouble());
                return new DamagedCell(x, y, radius) { Stretch = stretch, Angle = Math.PI * random.NextDouble() };
            }
        }

        return null;
    }

    private DamagedCell Stain(DamagedCell cell, string phenotype)
    {
        cell = cell with { Dna = 400 * Spread(0.12), Marker = 40 * Spread(0.2), Mottle = 0.04, Cytoplasm = 10 * Spread(0.2) };
        DamagedCell WithFoci(int count) => cell.WithFoci(count, () => 130 * Spread(0.3), apart: 3, random);
        return phenotype switch
        {
            "healthy" => WithFoci(random.NextDouble() < 0.15 ? 1 : 0),
            "few foci" => WithFoci(3 + random.Next(5)),
            "many foci" => WithFoci(14 + random.Next(12)),
            "pan-nuclear" => cell with { Marker = 450 * Spread(0.25), Mottle = 0.06 },
            _ => cell with { Dna = 2 * cell.Dna, Condensation = 0.22 * Spread(0.15), Marker = 150 * Spread(0.3) },
        };
    }

    private DamagedCell WithMicronucleus(DamagedCell cell, double chance)
    {
        (double x, double y) = Around(cell, ((cell.Stretch + DamageScene.MicronucleusInRadii) * cell.Radius) + 4);
        bool isClear = x > 5 && y > 5 && x < extent.Width - 5 && y < extent.Height - 5
            && _cells.TrueForAll(other => ReferenceEquals(other.Cell, cell) || other.Cell.SquaredDistance(x, y) > 4);
        return random.NextDouble() < chance && isClear ? cell with { Micronucleus = (x, y) } : cell;
    }
}
