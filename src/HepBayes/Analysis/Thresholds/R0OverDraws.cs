using HepBayes.Analysis.Forecasting;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Reproduction;
using HepBayes.Reproduction.Equilibria;
using HepBayes.Solving;
using HepBayes.Statistics;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Thresholds;

/// <summary>The threshold analysis of a study: at its default values, or at each of some posterior draws.</summary>
internal sealed class R0OverDraws
{
    private const int DrawsAnalysed = 400;
    private const int DrawsMapped = 96;

    /// <summary>
    /// A periodic R0 costs a thousand times an ordinary one, and thresholds need hundreds for each draw.
    /// </summary>
    private const int PeriodicDrawsAnalysed = 32;

    private const int DrawsReviewed = 16;

    private readonly R0Analysis analysis;
    private readonly AnalysisSettings settings;
    private readonly Task<R0Review> review;

    /// <summary>For each draw that has an R0, the parameters' values and then the reproduction numbers.</summary>
    private readonly double[][] rows;

    private R0OverDraws(R0Analysis analysis, AnalysisSettings settings, double[][] rows, Task<R0Review> review)
    {
        this.review = review;
        this.analysis = analysis;
        this.settings = settings;
        this.rows = rows;
    }

    public Model Model => analysis.Plan.Model;

    public required bool FromDraws { get; init; }

    /// <summary>R0, the components, and then any other reproduction numbers.</summary>
    public IReadOnlyList<string> Names => analysis.Plan.Names;

    public required bool IsPeriodic { get; init; }

    /// <summary>Whether some rate changes with time, so that equilibria hold only for the rates at the start.</summary>
    public bool HasChangingRates =>
        analysis.Plan.DependsOnTime || Array.Exists(analysis.Plan.Endemic.Rates, rate => rate.Has(Uses.Time));

    public bool HasEigenvalues => analysis.HasEigenvalues;

    /// <summary>
    /// Whether populations that exchange no one grow or shrink, so that infection may drive them apart.
    /// </summary>
    public bool MayGrowApart => Typical.DiseaseFree.Growth != 0 && analysis.Plan.Structure.Hosts.Populations.Count > 1;

    /// <inheritdoc cref="R0Analysis.ArrayOf"/>
    public int[] ArrayOf => analysis.ArrayOf;

    public bool HasDelays => analysis.Endemic.Stability.HasDelays;

    /// <summary>Whether the model is small enough for endemic states to be sought by continuation.</summary>
    public bool FollowsBranches => EndemicSearch.FollowsBranches(analysis.Plan);

    /// <summary>It is made beside the rest of the analysis, and this waits for it.</summary>
    public R0Review Review => review.GetAwaiter().GetResult();

    /// <summary>For every draw that has them.</summary>
    public ReproductionNumbers Numbers =>
        field ??= ReproductionNumbers.Of(
            Model,
            new(
                Names,
                [.. Names.Select((_, i) => Array.ConvertAll(rows, row => row[Model.Parameters.Count + i]))],
                chains: 1
            )
        )!;

    /// <summary>For each group that the infection crosses, what each level adds to R0 by infecting others.</summary>
    public IEnumerable<(GroupFold Typical, Estimated[] Caused)> ByGroup =>
        Typical.ByGroup.Select(
            (fold, g) =>
                (
                    fold,
                    fold.Caused.Select(
                            (_, level) => Estimated.Of(Points.Select(point => point.ByGroup[g].Caused[level]))
                        )
                        .ToArray()
                )
        );

    public double ShareBistable => Points.Average(point => point.IsBistable ? 1.0 : 0);

    public bool IsBistable => ShareBistable >= 0.5;

    /// <summary>The full analysis, for a few hundred draws.</summary>
    public required IReadOnlyList<R0Point> Points { get; init; }

    /// <summary>How many of those draws were left out because they have no R0.</summary>
    public required int Undefined { get; init; }

    /// <summary>The point with the median R0.</summary>
    public R0Point Typical => field ??= Points.OrderBy(point => point.R0[0]).ElementAt(Points.Count / 2);

    public IReadOnlyList<Formula> Formulas => field ??= analysis.FormulasAt(Typical.Values);

    /// <summary>Positions of the parameters that the equations use.</summary>
    public IEnumerable<int> Relevant
    {
        get
        {
            var inRates = Dependencies.Closure(
                Model
                    .States.Select(s => s.Rate)
                    .Concat(Model.DiseaseFree.Values)
                    .Find(Op.Parameter)
                    .Where(Positions.ContainsKey),
                p => Model.Parameters[Positions[p]].Default.Find(Op.Parameter)
            );
            bool IsUsed(Parameter p) => inRates.Contains(p.Symbol) && !p.IsInitial;
            return Enumerable
                .Range(0, Model.Parameters.Count)
                .Where(i => Typical.Elasticities[i] != 0 || IsUsed(Model.Parameters[i]));
        }
    }

    private Dictionary<Expr, int> Positions =>
        field ??= Model
            .Parameters.Select(p => p.Symbol)
            .Concat(Names.Select(Expr.Column))
            .Index()
            .ToDictionary(symbol => symbol.Item, symbol => symbol.Index);

    /// <param name="draws">Null for the default values.</param>
    public static R0OverDraws Of(StudyDefinition study, Draws? draws = null, AnalysisSettings? settings = null)
    {
        settings ??= new();
        var given = draws is null ? [] : study.Unknowns;
        var plan = new NextGeneration(study.Model, study.Model.Parameters, estimated: given);
        var reviewer = Task.Run(() => new R0Reviewer(plan, given));
        var analysis = new R0Analysis(plan, given);
        double[][] ValuesOf(Draws? some) =>
            some is null || given.Count == 0
                ? [analysis.Values.From([])]
                : [.. some.Inputs(given).Chunk(given.Count).Select(row => analysis.Values.From(row))];

        var reviewed = ValuesOf(draws?.Thinned(DrawsReviewed));
        var start = study.Timeline.Label(study.Model.Start);
        var review = Task.Run(async () => (await reviewer).Review(reviewed, start));
        var count = study.Model.States.Count switch
        {
            <= 30 => DrawsAnalysed,
            <= 100 => DrawsMapped,
            _ => DrawsReviewed,
        };
        var sets = ValuesOf(draws?.Thinned(!analysis.Plan.Repeats ? count : PeriodicDrawsAnalysed));
        var defined = Array.FindAll(sets, values => !double.IsNaN(analysis.R0(values)));

        // If no set has an R0, analysing the first raises the error that says why.
        var points = settings.Each("Equilibria", defined.Length > 0 ? defined : sets, analysis.At);
        double[][] rows = draws is null
            ?
            [
                [.. points[0].Values, .. points[0].R0],
            ]
            : WithR0(plan, ValuesOf(draws), settings.Workers);
        return new(analysis, settings, rows, review)
        {
            FromDraws = draws is not null,
            IsPeriodic = analysis.Calculator.Periodic is not null,
            Points = points,
            Undefined = sets.Length - defined.Length,
        };
    }

    /// <summary>An expression of parameters, R0 and components, over every draw.</summary>
    public Estimated Evaluate(Expr expression)
    {
        R0Names.RequireKnown(Model, [expression], Names);
        return Estimated.Of(rows.Select(row => expression.Evaluate(symbol => row[Positions[symbol]])));
    }

    /// <summary>A parameter's value at which R0 is 1.</summary>
    public Estimated Threshold(int position) =>
        Estimated.Of(
            settings.Each("Thresholds", Points, point => CriticalValue.Find(analysis, point.Values, position))
        );

    /// <summary>
    /// The endemic states along an axis, at the point with the median R0. Null where they cannot be followed.
    /// </summary>
    public BifurcationDiagram? Bifurcations(ParameterValues axis) =>
        IsPeriodic || !FollowsBranches ? null : BifurcationDiagram.Of(analysis, Typical.Values, PositionOf(axis), axis);

    public R0Curve Sweep(ParameterValues axis)
    {
        var i = PositionOf(axis);
        var r0 = settings.Each("Sweeping", axis.Values, x => Estimated.Of(R0With(Points, (i, x))));
        return new(axis, r0, Threshold(i));
    }

    public R0Map Sweep(ParameterValues first, ParameterValues second)
    {
        var (i, j) = (PositionOf(first), PositionOf(second));
        var some = Thinning.Evenly(Points.Count, DrawsMapped).Select(k => Points[k]).ToList();
        SweepPoint[] Row(double x) => Array.ConvertAll(second.Values, y => SweepPoint.Of(R0With(some, (i, x), (j, y))));
        return new(first, second, settings.Each("Sweeping", first.Values, Row));
    }

    private static double[][] WithR0(NextGeneration plan, double[][] draws, WorkerPool workers)
    {
        var rows = Array.ConvertAll(draws, double[] (values) => [.. values, .. new double[plan.Names.Count]]);
        var r0At = plan.Model.Parameters.Count;
        workers.ForBatches(draws.Length, plan.CreateCalculator, (calculator, first, size) =>
        {
            for (var i = first; i < first + size; i++)
            {
                calculator.Evaluate(draws[i], rows[i].AsSpan(r0At));
            }
        });
        return Array.FindAll(rows, row => !double.IsNaN(row[r0At]));
    }

    private int PositionOf(ParameterValues axis) => Positions[axis.Parameter.Symbol];

    private double[] R0With(IEnumerable<R0Point> points, params (int Position, double Value)[] changes) =>
        [.. points.Select(point => analysis.R0(analysis.Values.With(point.Values, changes)))];
}
