using HepBayes.Analysis.Forecasting;
using HepBayes.Reproduction.Equilibria;

namespace HepBayes.Analysis.Thresholds;

/// <summary>A steady state at one value of the swept parameter.</summary>
/// <param name="Infected">The number of infected people, or their share if the diagram is in proportions.</param>
internal sealed record DiagramPoint(
    double Value,
    double Infected,
    bool IsStable,
    IReadOnlyDictionary<string, double> States
);

/// <summary>The endemic states over a range of one parameter, with the others held.</summary>
/// <param name="Branches">Curves of endemic states, each in order along it.</param>
/// <param name="Folds">Where two endemic states meet and vanish.</param>
/// <param name="OnAxis">The endemic states at each of the axis's values.</param>
/// <param name="DiseaseFreeStable">At each of the axis's values; null where there is no such equilibrium.</param>
internal sealed record BifurcationDiagram(
    ParameterValues Axis,
    IReadOnlyList<IReadOnlyList<DiagramPoint>> Branches,
    IReadOnlyList<DiagramPoint> Folds,
    IReadOnlyList<IReadOnlyList<DiagramPoint>> OnAxis,
    IReadOnlyList<bool?> DiseaseFreeStable,
    bool InProportions
)
{
    /// <summary>
    /// The axis's length in the plane of continuation, where 1 is also a factor of e in the number infected.
    /// </summary>
    private const double Length = 3;

    /// <summary>
    /// The values at which all states are sought. A branch that lies between two of them can be missed.
    /// </summary>
    private const int Searches = 11;

    private const int MinPointsAcross = 80;

    /// <summary>A branch is followed down to this share of where it was found, which is zero to the eye.</summary>
    private const double LowestShare = 1e-5;

    /// <summary>The axis's values at which more than one state is stable.</summary>
    public IEnumerable<double> BistableValues =>
        Axis.Values.Where(
            (_, i) => OnAxis[i].Count(point => point.IsStable) + (DiseaseFreeStable[i] == true ? 1 : 0) > 1
        );

    /// <param name="position">The swept parameter's position among the values.</param>
    public static BifurcationDiagram Of(R0Analysis analysis, double[] values, int position, ParameterValues axis)
    {
        var (search, first, last) = (analysis.Endemic, axis.Values[0], axis.Values[^1]);
        double ValueAt(double place) => double.Lerp(first, last, place / Length);
        double PlaceOf(double value) => Length * (value - first) / (last - first);
        double[] ValuesAt(double place) => analysis.Values.With(values, (position, ValueAt(place)));

        var followed = new List<(Continuation Continuation, Branch Branch)>();
        foreach (var place in Enumerable.Range(0, Searches).Select(i => Length * (i + 0.5) / Searches))
        {
            var here = ValuesAt(place);
            var evaluated = double.IsNaN(analysis.R0(here)) ? null : analysis.Calculator;
            var states = search.All(here, evaluated, analysis.Plan.Given(here));
            search.Equations.Begin(other => (ValuesAt(other), 1), place, evaluated?.DiseaseFree.Growth ?? 0);
            foreach (
                var state in states.Where(state => !At(place).Exists(known => EndemicSearch.AreSame(known, state)))
            )
            {
                var limits = new BranchLimits(0, Length, LowestShare * state.Infected, Length / MinPointsAcross);
                var continuation = new Continuation(search.Equations, limits);
                followed.Add((continuation, continuation.Through(state with { Position = place })));
            }
        }

        var inProportions = followed.Exists(pair => pair.Branch.Points.Exists(point => point.Growth != 0));
        return new(
            axis,
            followed.ConvertAll(pair => Described(Clipped(pair.Continuation, pair.Branch))),
            Described(followed.SelectMany(pair => pair.Branch.Folds).Where(IsInside).OrderBy(fold => fold.Position)),
            [.. axis.Values.Select(value => Described(At(PlaceOf(value))))],
            [.. axis.Values.Select(value => analysis.DiseaseFreeSpectrum(ValuesAt(PlaceOf(value)))?.IsStable)],
            inProportions
        );

        List<BranchPoint> At(double place)
        {
            var found = followed
                .SelectMany(pair => pair.Continuation.At(pair.Branch, place))
                .OrderBy(p => p.Infected)
                .ToList();
            return [.. found.Where((point, i) => i == 0 || !EndemicSearch.AreSame(point, found[i - 1]))];
        }

        List<DiagramPoint> Described(IEnumerable<BranchPoint> points) => [.. points.Select(Describe)];

        DiagramPoint Describe(BranchPoint point)
        {
            var (state, spectrum) = search.Describe(point, analysis.Plan.Given(ValuesAt(point.Position)));
            var unit = inProportions ? state.System.SizeOf(point.States) : 1;
            var named = state.System.States.ToDictionary(s => s.Name, s => state.Symbol(s) / unit);
            return new(ValueAt(point.Position), point.Infected / unit, spectrum?.IsStable == true, named);
        }
    }

    private static bool IsInside(BranchPoint point) => point.Position is >= 0 and <= Length;

    /// <summary>A branch's points, with one that has stepped past an end of the axis brought back to it.</summary>
    private static IEnumerable<BranchPoint> Clipped(Continuation continuation, Branch branch) =>
        branch
            .Points.Select(point =>
                IsInside(point)
                    ? point
                    : continuation
                        .At(branch, Math.Clamp(point.Position, 0, Length))
                        .MinBy(end => Math.Abs(end.Infected - point.Infected))
            )
            .OfType<BranchPoint>();
}
