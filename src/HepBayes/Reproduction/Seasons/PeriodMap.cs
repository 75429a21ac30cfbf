using System.Runtime.CompilerServices;

namespace HepBayes.Reproduction.Seasons;

/// <summary>
/// Carries some infected states, and as much of their past as the delays need, across one period by the classical
/// Runge-Kutta method. The map is linear, and its largest eigenvalue is the Floquet multiplier.
/// </summary>
internal sealed class PeriodMap
{
    /// <summary>The solution is rescaled outside this range, so that a season's rise or fall cannot overflow.</summary>
    private const double Largest = 1e100;

    private readonly SeasonGrid grid;
    private readonly double[] coefficients;
    private readonly (int Row, int Source, int At)[] terms;
    private readonly Recount[] recounts;
    private readonly Stencil[] stencils;
    private readonly double[] path;
    private readonly double[] sources;
    private readonly double[] slope;
    private readonly int stride;
    private readonly int delayCount;
    private readonly int kept;
    private readonly int n;

    /// <param name="coefficients">The system's, for every stage of every step.</param>
    public PeriodMap(PeriodicSystem system, int[] states, double[] delays, SeasonGrid grid, double[] coefficients)
    {
        var all = system.Terms;
        this.grid = grid;
        this.coefficients = coefficients;
        stride = system.Coefficients.OutputCount;
        n = states.Length;
        var own = Enumerable
            .Range(0, all.Count)
            .Where(i => states.Contains(all[i].Row) && states.Contains(all[i].Column))
            .ToList();
        var lags = own.Select(i => all[i].Delay)
            .Where(delay => delay >= 0 && delays[delay] > grid.NegligibleDelay)
            .Distinct()
            .ToList();
        delayCount = lags.Count;
        terms =
        [
            .. own.Select(i =>
                (
                    Array.IndexOf(states, all[i].Row),
                    ((1 + lags.IndexOf(all[i].Delay)) * n) + Array.IndexOf(states, all[i].Column),
                    i
                )
            ),
        ];
        stencils = new Stencil[3 * grid.Steps * delayCount];
        for (var i = 0; i < stencils.Length; i++)
        {
            var (step, stage) = Math.DivRem(i / delayCount, 3);
            stencils[i] = grid.Around(grid.StageTime(step, stage) - delays[lags[i % delayCount]], step);
        }

        kept = 1 - stencils.Select(stencil => stencil.First).Append(lags.Count > 0 ? -3 : 0).Min();
        path = new double[(kept + grid.Steps) * n];
        sources = new double[(1 + delayCount) * n];
        slope = new double[n];
        var stays = states
            .Intersect(system.FixedStays)
            .Select(stay => new StayCounter(system, stay, states, delays, grid, coefficients));
        recounts = [.. stays.SelectMany(stay => stay.Recounts()).OrderBy(recount => recount.Step)];
    }

    /// <summary>The length of the vectors that the map takes and gives.</summary>
    public int Size => kept * n;

    /// <summary>Writes the image, divided by the exponential of the number that is returned.</summary>
    /// <param name="weights">A factor for each of the system's terms.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Apply(ReadOnlySpan<double> vector, Span<double> image, double[] weights)
    {
        vector.CopyTo(path);
        double logScale = 0;
        var due = 0;
        for (var step = 0; step < grid.Steps; step++)
        {
            var h = grid.Length(step);
            var now = path.AsSpan((kept - 1 + step) * n, n);
            var next = path.AsSpan((kept + step) * n, n);
            now.CopyTo(next);
            now.CopyTo(sources);
            for (var k = 0; k < 4; k++)
            {
                Slope((3 * step) + ((k + 1) / 2), weights);
                var share = k is 0 or 3 ? h / 6 : h / 3;
                var ahead = k < 2 ? h / 2 : h;
                for (var i = 0; i < n; i++)
                {
                    next[i] += share * slope[i];
                    sources[i] = now[i] + (ahead * slope[i]);
                }
            }

            for (; due < recounts.Length && recounts[due].Step == step; due++)
            {
                next[recounts[due].State] = recounts[due].From(path, (kept - 1) * n, weights);
            }

            logScale += Rescale(next, path.AsSpan((step + 1) * n, Size));
        }

        path.AsSpan(grid.Steps * n, Size).CopyTo(image);
        return logScale;
    }

    private static double Rescale(ReadOnlySpan<double> latest, Span<double> window)
    {
        double size = 0;
        foreach (var value in latest)
        {
            size += Math.Abs(value);
        }

        if (size is 0 or (> 1 / Largest and < Largest))
        {
            return 0;
        }

        foreach (ref var value in window)
        {
            value /= size;
        }

        return Math.Log(size);
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Slope(int stage, double[] weights)
    {
        for (var delay = 0; delay < delayCount; delay++)
        {
            var (first, w0, w1, w2, w3) = stencils[(stage * delayCount) + delay];
            for (int i = 0, at = (kept - 1 + first) * n; i < n; i++, at++)
            {
                var past =
                    (w0 * path[at]) + (w1 * path[at + n]) + (w2 * path[at + (2 * n)]) + (w3 * path[at + (3 * n)]);
                sources[((1 + delay) * n) + i] = past;
            }
        }

        for (var i = 0; i < n; i++)
        {
            slope[i] = 0;
        }

        foreach (var (row, source, at) in terms)
        {
            slope[row] += weights[at] * coefficients[(stage * stride) + at] * sources[source];
        }
    }
}
