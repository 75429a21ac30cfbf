using System.Runtime.CompilerServices;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// A study compiled for least squares. The priors give only bounds and starting points. Observed values are passed
/// separately, so one problem serves every bootstrap replicate. Threads may share it.
/// </summary>
internal sealed class LeastSquaresProblem
{
    private const int ScaleDraws = 256;

    /// <summary>
    /// Values below this share of the largest observation count as about equal in a compressed problem.
    /// </summary>
    private const double SmallShare = 1e-5;

    private readonly Lazy<Simulator> precise;
    private readonly int[] unknownOf;
    private readonly bool[] startsSeries;
    private readonly HashSet<Expr> inModel;

    /// <summary>Above 0 in a problem made by <see cref="Compressed"/>.</summary>
    private double smallValue;

    /// <param name="target">
    /// The study's posterior, if it is already compiled, to save compiling its priors and R0 again.
    /// </param>
    public LeastSquaresProblem(
        StudyDefinition study,
        Criterion criterion = Criterion.Counts,
        StudyTarget? target = null,
        CancellationToken cancellation = default
    )
    {
        Fitting.RequirePriors(study);
        (Study, Criterion) = (study, criterion);
        Observed = [.. study.Series.SelectMany(series => series.Values)];
        startsSeries = [.. study.Series.SelectMany(series => series.Rows.Select((_, row) => row == 0))];

        var (model, unknowns, conditions) = (study.Model, study.Unknowns, Constraints.ConditionsOf(study));
        var reached = Reached(study);
        Expr[] equations = [.. model.Influences(), .. model.DiseaseFree.Values];
        inModel = [.. reached, .. model.Expand(equations, unknowns).Find(Op.Parameter)];
        HashSet<Expr> moving = [.. inModel, .. conditions.Find(Op.Parameter)];
        unknownOf = [.. Enumerable.Range(0, unknowns.Count).Where(i => moving.Contains(unknowns[i].Symbol))];
        Moving = [.. unknownOf.Select(i => unknowns[i])];
        Fitted = [.. Moving.Where(p => reached.Contains(p.Symbol))];
        RequireSomethingToFit();

        (Space, Quantities) = (target?.Space ?? new(study), target?.Quantities ?? new(model, unknowns));
        (Simulator, precise) = (Compile(1e-7), new(() => Compile(1e-11)));
        Coordinates = new KneeSearch(Simulator, Observed, InTransmission(), cancellation).Refine(ChooseCoordinates());
        Constraints = new(conditions, [.. Moving.Select(p => p.Symbol)], Coordinates);
    }

    public StudyDefinition Study { get; }

    public Criterion Criterion { get; }

    /// <summary>The study's own data, series by series.</summary>
    public double[] Observed { get; }

    /// <summary>The unknowns that reach a fitted value.</summary>
    public IReadOnlyList<Parameter> Fitted { get; }

    /// <summary>
    /// The unknowns that have a coordinate: the fitted ones, and any that only R0 or a requirement may depend on.
    /// </summary>
    public IReadOnlyList<Parameter> Moving { get; }

    public Coordinate[] Coordinates { get; }

    public Constraints Constraints { get; }

    public PriorSpace Space { get; }

    public Quantities Quantities { get; }

    /// <summary>From the values of <see cref="Moving"/> to every row's fitted value.</summary>
    public Simulator Simulator { get; }

    /// <summary>The same at a far tighter tolerance, compiled when first used.</summary>
    public Simulator Precise => precise.Value;

    public int Rows => Observed.Length;

    public int DegreesOfFreedom => Rows - Fitted.Count;

    /// <summary>A coordinate's position among the study's unknowns, and so among the quantities.</summary>
    public int UnknownOf(int coordinate) => unknownOf[coordinate];

    public double[] ValuesAt(double[] x) => [.. Coordinates.Select((coordinate, j) => coordinate.Value(x[j]))];

    /// <summary>
    /// The same problem with residuals on a scale like the logarithm's. An epidemic that comes at the wrong time leaves
    /// a sum of squares with no slope, but on this scale its growth still points the way.
    /// </summary>
    public LeastSquaresProblem Compressed()
    {
        var copy = (LeastSquaresProblem)MemberwiseClone();
        copy.smallValue = SmallShare * Observed.Max(Math.Abs);
        return copy;
    }

    /// <summary>Posterior draws as points, within the search's bounds.</summary>
    public IEnumerable<double[]> PointsOf(Draws draws) =>
        draws
            .Inputs(Moving)
            .Chunk(Moving.Count)
            .Select(values =>
                Coordinates.Zip(values, (c, value) => Math.Clamp(c.Of(value), c.Lower, c.Upper)).ToArray()
            );

    /// <summary>
    /// Every quantity at each point. Unknowns that are not fitted, and reports that use the noise, are NaN.
    /// </summary>
    public double[][] QuantitiesAt(IEnumerable<double[]> points)
    {
        var (calculator, unknowns) = (Quantities.CreateCalculator(), Study.Unknowns);
        var (used, fitted) = (
            unknowns.Select(p => inModel.Contains(p.Symbol)).ToArray(),
            unknowns.Select(Fitted.Contains).ToArray()
        );
        return
        [
            .. points.Select(x =>
            {
                var (inputs, results) = (new double[unknowns.Count], new double[Quantities.All.Count]);
                Array.Fill(inputs, double.NaN);
                for (var j = 0; j < x.Length; j++)
                {
                    inputs[unknownOf[j]] = used[unknownOf[j]] ? Coordinates[j].Value(x[j]) : double.NaN;
                }

                calculator.Evaluate(inputs, results);
                for (var i = 0; i < fitted.Length; i++)
                {
                    results[i] = fitted[i] ? results[i] : double.NaN;
                }

                return results;
            }),
        ];
    }

    /// <summary>
    /// Writes the residuals, and returns their sum of squares: infinite if a solve failed or the criterion is
    /// undefined.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Residuals(ReadOnlySpan<double> fitted, double[] observed, Span<double> residuals)
    {
        double sum = 0;
        for (var i = 0; i < observed.Length; i++)
        {
            var carried = Criterion == Criterion.Totals && !startsSeries[i] ? residuals[i - 1] : 0;
            residuals[i] =
                smallValue > 0
                    ? Math.Asinh(fitted[i] / smallValue) - Math.Asinh(observed[i] / smallValue)
                    : carried + Criterion.Residual(fitted[i], observed[i]);
            sum += residuals[i] * residuals[i];
        }

        return double.IsNaN(sum) ? double.PositiveInfinity : sum;
    }

    /// <summary>
    /// The sum of squares at each point, solved a few hundred at a time so that long series take little memory.
    /// </summary>
    public List<FitPoint> Measure(IEnumerable<double[]> points, double[] observed, WorkerPool workers) =>
        [
            .. points
                .Chunk(512)
                .SelectMany(some =>
                {
                    var (fitted, residuals) = (
                        Simulator.SolveAll([.. some.SelectMany(ValuesAt)], some.Length, workers),
                        new double[Rows]
                    );
                    return some.Select(
                        (x, i) => new FitPoint(x, Residuals(fitted.AsSpan(i * Rows), observed, residuals))
                    );
                }),
        ];

    /// <summary>
    /// The sum of squares that an error of one part in a million in every fitted value would give. Less is an exact
    /// fit.
    /// </summary>
    public double ExactFit(double[] observed) =>
        Residuals(
            [.. observed.Select(value => Math.Abs(value) * (1 + 1e-6))],
            [.. observed.Select(Math.Abs)],
            new double[Rows]
        );

    /// <summary>The unknowns in the fitted values, or in the rate or start of any state that those depend on.</summary>
    private static HashSet<Expr> Reached(StudyDefinition study)
    {
        var (model, unknowns) = (study.Model, study.Unknowns);
        var fitted = model.Expand(study.Series.Select(series => series.Fitted), unknowns);
        var sources = model.States.Select(s => s.Symbol).Zip(model.Expand(model.Influences(), unknowns)).ToDictionary();
        var states = Dependencies.Closure(fitted.Find(Op.State), state => sources[state].Find(Op.State));
        return [.. fitted.Concat(states.Select(state => sources[state])).Find(Op.Parameter)];
    }

    private Simulator Compile(double tolerance) =>
        new(
            Study.Model,
            Moving,
            [.. Study.Series.Select(series => Readout.Of(series, series.Fitted))],
            new() { Tolerance = tolerance }
        );

    private bool[] InTransmission()
    {
        var model = Study.Model;
        var contacts = StateBalance
            .Of(model, model.States)
            .SelectMany(balance => balance.Gains)
            .Where(gain => gain.Find(Op.State).Length > 1);
        var used = model.Expand(contacts, Study.Unknowns).Find(Op.Parameter);
        return [.. Moving.Select(p => used.Contains(p.Symbol))];
    }

    private Coordinate[] ChooseCoordinates()
    {
        var (random, draws) = (new RandomStream(0), new double[ScaleDraws][]);
        for (var i = 0; i < draws.Length; i++)
        {
            Space.DrawValues(random, draws[i] = new double[Space.Dimension]);
        }

        return Array.ConvertAll(unknownOf, i =>
        {
            double[] column = [.. draws.Select(draw => draw[i]).Where(double.IsFinite).DefaultIfEmpty(1)];
            Array.Sort(column);
            return new Coordinate(Study.Priors[i], column);
        });
    }

    private void RequireSomethingToFit()
    {
        if (Rows == 0)
        {
            throw new InputException(
                ErrorCode.NothingToFit,
                Study.Model.Place,
                "The study observes no data.",
                "Add a data line and an observe line."
            );
        }

        if (Fitted.Count == 0)
        {
            throw new InputException(
                ErrorCode.NothingToFit,
                Study.Priors[0].Place,
                "No unknown changes a fitted value, so least squares has nothing to estimate.",
                "Give a prior to a rate or an initial condition of the model."
            );
        }

        var rows = Study.Series.SelectMany(series =>
            series.Rows.Select(row => (series.Name, Row: row, Value: row.Columns[series.Column]))
        );
        var refused = rows.FirstOrDefault(r =>
            Criterion == Criterion.Logs ? r.Value <= 0 : Criterion == Criterion.ChiSquare && r.Value < 0
        );
        if (refused.Row is { } bad)
        {
            throw new InputException(
                ErrorCode.CriterionDoesNotApply,
                bad.Place,
                $"In row {bad.Label}, '{refused.Name}' is {(Expr)refused.Value}, "
                    + $"which least squares on {Criterion.Word()} cannot take.",
                Criterion == Criterion.Logs && refused.Value == 0
                    ? $"Use {Setting.Criterion} counts or {Setting.Criterion} chi-square."
                    : $"Use {Setting.Criterion} counts."
            );
        }
    }
}
