using MathNet.Numerics.Distributions;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// One quantity's 95% profile interval, with the least sum of squares at the values visited, in ascending order of
/// value.
/// </summary>
internal sealed record Profile(
    int Quantity,
    ProfileEnd Lower,
    ProfileEnd Upper,
    IReadOnlyList<(double Value, double Rss)> Curve
);

/// <summary>An open end's value is only as far as the walk went.</summary>
internal readonly record struct ProfileEnd(double Value, EndKind Kind);

/// <summary>
/// Profile intervals for the fitted unknowns and R0: the values at which some allowed parameter set has a sum of
/// squares of at most <paramref name="Limit"/>, the least sum times 1 + t² / degrees of freedom (Bates and Watts 1988,
/// chapter 6).
/// </summary>
internal sealed record Profiles(double Limit, IReadOnlyList<Profile> All)
{
    private const int Rounds = 3,
        MaxOthers = 2000;

    private static readonly Stopping Refitting = new(1e-6, 80);

    /// <summary>Null if none are asked for, or if the residuals can say nothing about the noise.</summary>
    /// <param name="others">More points to set out from, such as bootstrap refits.</param>
    public static Profiles? Of(BestFit fit, LeastSquaresSettings settings, IEnumerable<double[]> others)
    {
        if (!settings.Profiles || !fit.AllowsIntervals)
        {
            return null;
        }

        var problem = fit.Problem;
        var t = StudentT.InvCDF(0, 1, problem.DegreesOfFreedom, 0.975);
        var limit = fit.Best.Rss * (1 + (t * t / problem.DegreesOfFreedom));
        var walks = ProfileWalk.BothWays(problem, fit.Observed, fit.Best, QuantitiesOf(fit), limit);

        // The first round sets out from the best fit. Later ones take over wherever any other fit within the limit lies
        // further out.
        List<FitPoint> known = [fit.Best];
        for (var round = 0; round < Rounds; round++)
        {
            settings.Report("Profiles", (double)round / Rounds);
            new DescentRunner(problem, settings).RunChains(walks.Length, i => walks[i].From(known, Refitting));
            known.AddRange(
                round == 0
                    ? [.. fit.Found, .. problem.Measure(others.Take(MaxOthers), fit.Observed, settings.Workers)]
                    : []
            );
            known.AddRange(walks.SelectMany(walk => walk.Visited));
        }

        return new(limit, [.. walks.Chunk(2).Select(pair => Join(pair[0], pair[1]))]);
    }

    public Profile? Of(int quantity) => All.FirstOrDefault(profile => profile.Quantity == quantity);

    private static IEnumerable<Profiled> QuantitiesOf(BestFit fit)
    {
        var (problem, unknowns) = (fit.Problem, Profiled.Unknowns(fit.Problem));
        return problem.Quantities.R0Index is >= 0 and var r0 && !double.IsNaN(fit.Values[r0])
            ? unknowns.Append(Profiled.R0(problem))
            : unknowns;
    }

    private static Profile Join(ProfileWalk down, ProfileWalk up) =>
        new(
            down.Quantity.Index,
            new(down.End, down.Kind),
            new(up.End, up.Kind),
            [.. down.Curve.Concat(up.Curve).Distinct().Order()]
        );
}
