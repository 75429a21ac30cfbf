using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Reproduction;
using HepBayes.Reproduction.Equilibria;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Thresholds;

/// <summary>The values that a sweep gives one parameter.</summary>
internal sealed record SweepAxis(Parameter Parameter, double[] Values);

/// <summary>The threshold analysis of a study: at its default values, or at each of some posterior draws.</summary>
internal sealed class R0Survey
{
    private const int DrawsAnalysed = 400;
    private const int DrawsMapped = 96;

    /// <summary>A periodic R0 costs a thousand times an ordinary one, and thresholds need hundreds for each draw.</summary>
    private const int PeriodicDrawsAnalysed = 32;

    private const int DrawsReviewed = 16;

    private readonly R0Analysis analysis;
    private readonly double[][] allValues;

    public R0Survey(StudyDefinition study, Draws? draws)
    {
        var given = draws is null ? [] : study.Unknowns;
        analysis = new(study.Model, given);
        Model = analysis.Plan.Model;
        FromDraws = draws is not null;
        double[][] All(Draws? some) =>
            some is null || given.Count == 0
                ? [analysis.Values.From([])]
                : [.. some.Inputs(given).Chunk(given.Count).Select(row => analysis.Values.From(row))];

        var reviewed = All(draws?.Thinned(DrawsReviewed));
        var review = Task.Run(() => new R0Reviewer(analysis.Plan).Review(reviewed, study.Timeline.Label(Model.Start)));
        var count = Model.States.Count > 30 ? DrawsMapped : DrawsAnalysed;
        var sets = All(draws?.Thinned(analysis.Plan.Seasons is null ? count : PeriodicDrawsAnalysed));
        var defined = Array.FindAll(sets, values => !double.IsNaN(analysis.R0(values)));
        Points = [.. (defined.Length > 0 ? defined : sets).Select(analysis.At)];
        Undefined = sets.Length - defined.Length;
        Typical = Points.OrderBy(point => point.R0[0]).ElementAt(Points.Count / 2);

        var everyDraw = All(draws);
        var results = Array.ConvertAll(everyDraw, _ => new double[Names.Count]);
        new WorkerPool(0).ForBatches(everyDraw.Length, analysis.Plan.CreateCalculator, (calculator, first, size) =>
        {
            for (var i = first; i < first + size; i++)
            {
                calculator.Evaluate(everyDraw[i], results[i]);
            }
        });
        allValues = [.. everyDraw.Where((_, i) => !double.IsNaN(results[i][0]))];
        R0 = Array.FindAll(results, result => !double.IsNaN(result[0]));
        Formulas = analysis.FormulasAt(Typical.Values);
        IsPeriodic = analysis.Calculator.Periodic is not null;

        var inRates = Dependencies.Closure(
            Model.States.Select(s => s.Rate).Concat(Model.DiseaseFree.Values).Find(Op.Parameter),
            p => Model.Get(p.Name).Default.Find(Op.Parameter)
        );
        Relevant =
        [
            .. Enumerable
                .Range(0, Model.Parameters.Count)
                .Where(i =>
                    Typical.Elasticities[i] != 0
                    || (inRates.Contains(Model.Parameters[i].Symbol) && !Model.Parameters[i].IsInitial)
                ),
        ];
        Review = review.GetAwaiter().GetResult();
    }

    public Model Model { get; }

    public bool FromDraws { get; }

    /// <summary>R0, the components, and then any other reproduction numbers.</summary>
    public IReadOnlyList<string> Names => analysis.Plan.Names;

    public bool IsPeriodic { get; }

    /// <summary>Whether some rate changes with time, so that equilibria hold only for the rates at the start.</summary>
    public bool HasChangingRates =>
        analysis.Plan.DependsOnTime || Array.Exists(analysis.Plan.Endemic.Rates, rate => rate.Has(Uses.Time));

    public bool HasDelays => analysis.Endemic.Stability.HasDelays;

    /// <summary>Whether the model is small enough for endemic states to be sought by continuation.</summary>
    public bool FollowsBranches => analysis.Plan.Endemic.States.Length <= EndemicSearch.MaxStatesToFollow;

    public R0Review Review { get; }

    public double ShareBelowOne => R0.Average(draw => draw[0] < 1 ? 1.0 : 0);

    public double ShareBistable => Points.Average(point => point.IsBistable ? 1.0 : 0);

    /// <summary>R0 and its components for every draw.</summary>
    public IReadOnlyList<double[]> R0 { get; }

    /// <summary>The full analysis, for a few hundred draws.</summary>
    public IReadOnlyList<R0Point> Points { get; }

    /// <summary>How many of those draws were left out because they have no R0.</summary>
    public int Undefined { get; }

    /// <summary>The point with the median R0.</summary>
    public R0Point Typical { get; }

    public IReadOnlyList<Formula> Formulas { get; }

    /// <summary>Positions of the parameters that the equations use.</summary>
    public int[] Relevant { get; }

    /// <summary>For every draw, an expression of parameters, R0 and components.</summary>
    public IEnumerable<double> Evaluate(Expr expression)
    {
        var positions = Model
            .Parameters.Select(p => p.Symbol)
            .Concat(Names.Select(Expr.Column))
            .Select((symbol, i) => (symbol, i))
            .ToDictionary();
        return allValues.Zip(R0, (values, r0) =>
            expression.Evaluate(symbol =>
                positions[symbol] is var i && i < values.Length ? values[i] : r0[i - values.Length]
            )
        );
    }

    public int PositionOf(Parameter parameter) => Model.Parameters.ToList().FindIndex(p => p.Name == parameter.Name);

    /// <summary>For each point, the parameter's value at which R0 is 1, or NaN.</summary>
    public double[] CriticalValues(int position) =>
        [.. Points.Select(point => CriticalValue.Find(analysis, point.Values, position))];

    /// <summary>The endemic states along an axis, at the point with the median R0.</summary>
    public BifurcationDiagram Bifurcations(SweepAxis axis) =>
        BifurcationDiagram.Of(analysis, Typical.Values, PositionOf(axis.Parameter), axis);

    /// <summary>For each value of the axis, R0 at each point.</summary>
    public double[][] Sweep(SweepAxis axis)
    {
        var position = PositionOf(axis.Parameter);
        return
        [
            .. axis.Values.Select(x =>
                Points.Select(point => analysis.R0(analysis.Values.With(point.Values, (position, x)))).ToArray()
            ),
        ];
    }

    /// <summary>For each value of the first axis and then of the second, R0 at some of the points.</summary>
    public double[][][] Sweep(SweepAxis first, SweepAxis second)
    {
        var (i, j, stride) = (
            PositionOf(first.Parameter),
            PositionOf(second.Parameter),
            Math.Max(1, Points.Count / DrawsMapped)
        );
        var some = Points.Where((_, k) => k % stride == 0).ToList();
        return
        [
            .. first.Values.Select(x =>
                second
                    .Values.Select(y =>
                        some.Select(point => analysis.R0(analysis.Values.With(point.Values, (i, x), (j, y)))).ToArray()
                    )
                    .ToArray()
            ),
        ];
    }
}
