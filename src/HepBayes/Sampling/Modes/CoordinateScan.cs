using HepBayes.Numerics;

namespace HepBayes.Sampling.Modes;

/// <summary>
/// The posterior along one coordinate through a point, across the prior and far into its tails. The grid is refined for
/// as long as that shows new hills, which finds the narrow basin of a period for a fraction of what climbs would cost.
/// </summary>
/// <param name="Hills">The highest points of other hills than the base's own, best first.</param>
/// <param name="IsRough">Whether the line has several hills.</param>
internal sealed record CoordinateScan((double[] Point, double Height)[] Hills, bool IsRough)
{
    private const int Refinement = 4;

    /// <summary>The grid is fine enough once refining it adds less than a fifth to the hills. Guessed.</summary>
    private const double MinGrowth = 1.2;

    private const int RoughHills = 3;

    /// <summary>Lower bumps in log density may be the solver's noise. Guessed.</summary>
    private const double MinProminence = 0.2;

    /// <summary>And so may those of less than this share of their depth below the best. Guessed.</summary>
    private const double RelativeProminence = 0.01;

    /// <summary>The climbs that one line may ask for. Guessed.</summary>
    private const int MaxHills = 8;

    /// <summary>Beyond the prior's draws, in its spreads. On an interval that is over 50 powers of ten.</summary>
    private static ReadOnlySpan<double> Tail => [0.5, 1, 1.5, 2, 3, 4, 6, 9];

    /// <param name="sizes">Those of the first grid and of the finest.</param>
    public static CoordinateScan Of(
        double[] from,
        int coordinate,
        Limits sizes,
        PriorShape prior,
        Landscape landscape,
        RandomStream random
    )
    {
        for (var points = (int)sizes.Min; ; points *= Refinement)
        {
            var grid = Grid(from[coordinate], coordinate, points, prior, random);
            double[] At(double value) => [.. from[..coordinate], value, .. from[(coordinate + 1)..]];
            var heights = HeightsAlong(from, coordinate, grid, landscape);
            var tops = Tops(heights);
            var coarse = Tops([.. heights.Where((_, i) => i % Refinement == 0)]).Count;
            if (tops.Count >= RoughHills && tops.Count > MinGrowth * coarse && points < sizes.Max)
            {
                continue;
            }

            var own = Array.IndexOf(grid, from[coordinate]);
            bool IsOwn(int top) =>
                heights[Math.Min(top, own)..(Math.Max(top, own) + 1)].Min()
                >= Math.Min(heights[own], heights[top]) - MinProminence;
            var others = tops.OrderByDescending(top => heights[top]).Where(top => !IsOwn(top)).Take(MaxHills);
            return new([.. others.Select(top => (At(grid[top]), heights[top]))], tops.Count >= RoughHills);
        }
    }

    private static double[] HeightsAlong(double[] from, int coordinate, double[] grid, Landscape landscape)
    {
        var points = new double[grid.Length * from.Length];
        for (var i = 0; i < grid.Length; i++)
        {
            from.CopyTo(points, i * from.Length);
            points[(i * from.Length) + coordinate] = grid[i];
        }

        return landscape.Heights(points);
    }

    private static double[] Grid(double own, int coordinate, int points, PriorShape prior, RandomStream random)
    {
        var offset = random.NextDouble();
        List<double> grid =
        [
            own,
            .. Enumerable.Range(0, points).Select(i => prior.Quantile(coordinate, (i + offset) / points)),
        ];
        foreach (var beyond in Tail)
        {
            grid.Add(prior.Quantile(coordinate, 0) - (beyond * prior.Scales[coordinate]));
            grid.Add(prior.Quantile(coordinate, 1) + (beyond * prior.Scales[coordinate]));
        }

        grid.Sort();
        return [.. grid];
    }

    /// <summary>The places of the maxima that stand clear of the valleys on both sides.</summary>
    private static List<int> Tops(double[] heights)
    {
        var best = heights.Max();
        double Clear(double height) => height - MinProminence - (RelativeProminence * (best - height));
        var tops = new List<int>();
        var (top, valley) = (-1, double.NegativeInfinity);
        for (var i = 0; i < heights.Length; i++)
        {
            if (top < 0)
            {
                valley = Math.Min(valley, heights[i]);
                top = Clear(heights[i]) > valley ? i : top;
            }
            else if (heights[i] > heights[top])
            {
                top = i;
            }
            else if (heights[i] < Clear(heights[top]))
            {
                tops.Add(top);
                (top, valley) = (-1, heights[i]);
            }
        }

        return top < 0 ? tops : [.. tops, top];
    }
}
