using HepBayes.Reproduction.Equilibria;
using HepBayes.Solving;

namespace HepBayes.Reproduction.Seasons;

/// <summary>
/// The yearly round of an uninfected population whose own rates repeat, on one thread. It is a fixed point of the map
/// over one period.
/// </summary>
internal sealed class DiseaseFreeOrbit(SteadySystem system)
{
    private const double RelativeNudge = 1e-6;

    private readonly SteadyRates rates = new(system);

    private double[] arguments = [];
    private double[][] path = [];
    private SeasonGrid grid = null!;
    private double origin;

    /// <summary>
    /// Moves the solver from its start to the orbit's state at that time. False if there is no orbit.
    /// </summary>
    public bool Find(SteadySolver start, IReadOnlyList<double> breaks, int cycles)
    {
        arguments = start.Arguments.ToArray();
        origin = arguments[system.Arguments.SeasonAt];
        var y = start.State.ToArray();
        var fastest = Enumerable.Range(0, 16).Max(phase => Fastest(breaks[^1] * phase / 16, y));
        if (PeriodicCalculator.StepsFor(3 * fastest * breaks[^1], cycles) is not { } steps)
        {
            return false;
        }

        grid = new(breaks, steps);
        var fixedPoint = new FixedPoint(
            all => Array.ConvertAll(all, one => Map(one, start.InProportions)),
            RelativeNudge
        );
        if (fixedPoint.From(y) is not { } found)
        {
            return false;
        }

        var growth = start.InProportions ? Math.Log(system.SizeOf(path[^1]) / system.SizeOf(found)) : 0;
        start.Growth = Math.Abs(growth) < 1e-8 ? 0 : growth / grid.Period;
        found.CopyTo(start.State);
        return true;
    }

    /// <summary>A state at a time since the period began, with the population's steady growth taken out.</summary>
    public double At(int state, double time, double growth)
    {
        var stencil = grid.Around(time, int.MaxValue);
        double Point(int offset)
        {
            var point = (((stencil.First + offset) % grid.Steps) + grid.Steps) % grid.Steps;
            return path[point][state] * Math.Exp(-growth * grid.Time(point));
        }

        return (stencil.W0 * Point(0)) + (stencil.W1 * Point(1)) + (stencil.W2 * Point(2)) + (stencil.W3 * Point(3));
    }

    private static double[] Plus(double[] y, double factor, double[] slope)
    {
        var sum = new double[y.Length];
        for (var i = 0; i < sum.Length; i++)
        {
            sum[i] = y[i] + (factor * slope[i]);
        }

        return sum;
    }

    /// <summary>
    /// One period of the classical Runge-Kutta method. In proportions, the result is brought back to the same size.
    /// </summary>
    private double[] Map(double[] y, bool inProportions)
    {
        path = new double[grid.Steps + 1][];
        path[0] = y;
        for (var step = 0; step < grid.Steps; step++)
        {
            var (now, h) = (path[step], grid.Length(step));
            var k1 = Rates(grid.StageTime(step, 0), now);
            var k2 = Rates(grid.StageTime(step, 1), Plus(now, h / 2, k1));
            var k3 = Rates(grid.StageTime(step, 1), Plus(now, h / 2, k2));
            var k4 = Rates(grid.StageTime(step, 2), Plus(now, h, k3));
            path[step + 1] = Plus(Plus(Plus(Plus(now, h / 6, k1), h / 3, k2), h / 3, k3), h / 6, k4);
        }

        var scale = inProportions ? system.SizeOf(y) / system.SizeOf(path[^1]) : 1;
        return Array.ConvertAll(path[^1], value => scale * value);
    }

    private double[] Rates(double time, double[] y)
    {
        arguments[system.Arguments.SeasonAt] = origin + time;
        y.CopyTo(arguments, system.Arguments.Count);
        rates.Evaluate(arguments);
        return [.. rates.Rates];
    }

    private double Fastest(double time, double[] y)
    {
        Rates(time, y);
        return rates.Slopes.LargestOnDiagonal();
    }
}
