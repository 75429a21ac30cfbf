using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Solving.Gradients;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Stages;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Inference.Gradients;

/// <summary>
/// The gradient of a study's log posterior. One program leads from a position to the unknowns' values, the adjoint
/// solver gives the likelihood's slopes by those, and a second program carries them back and adds the priors'.
/// </summary>
internal sealed class StudyGradient
{
    /// <summary>The solver's method and tolerance at each refinement.</summary>
    private static readonly (Tableau Tableau, double Tolerance)[] Methods =
    [
        (Tableau.BogackiShampine, 1e-3),
        (Tableau.DormandPrince, 1e-4),
        (Tableau.DormandPrince, new SolverOptions().Tolerance),
    ];

    private readonly Lazy<AdjointSimulator>[] likelihoods;

    /// <param name="hasGradient">Without it, only the map from positions to points may be used.</param>
    public StudyGradient(StudyDefinition study, PooledUnknown[] pooled, bool hasGradient, LaneWidth? width = null)
    {
        Readout[] readouts = [.. study.Series.Select(series => Readout.Of(series, series.LogLikelihood))];
        likelihoods = Array.ConvertAll(Methods, method => new Lazy<AdjointSimulator>(() =>
            new(
                new(study.Model, study.Unknowns, readouts, new() { Tolerance = method.Tolerance }),
                method.Tableau,
                width
            )
        ));
        var compiling = hasGradient ? Task.Run(() => Likelihood(0)) : Task.CompletedTask;

        var d = study.Priors.Count;
        Layout = new(width ?? LaneWidth.Default);
        (Position, Point, Values) = (Layout.Take(d), Layout.Take(d), Layout.Take(d));
        (Slopes, Gradient, Centring) = (Layout.Take(d), Layout.Take(d), Layout.Take(2 * pooled.Length));
        (LogJacobian, LogPrior) = (Layout.Take(), Layout.Take());

        var map = new PositionMap(study, pooled, Position.All(), Centring.All());
        Forward = new(Layout, [.. Point.Set(map.Point), .. Values.Set(map.Values), LogJacobian.Set(map.LogJacobian)]);
        var total = ReverseMode.Pullback([map.LogPrior, .. map.Values], [One, .. Slopes.All()], Position.All());
        Back = new(Layout, [.. Gradient.Set(total), LogPrior.Set(map.LogPrior)]);
        if (study.Requirements.Count > 0)
        {
            var breach = map.InPosition(Sum(study.Requirements.Select(line => Breach(line.Condition, holds: true))))[0];
            Walls = new(Layout, Gradient.Set(breach.Gradient(Position.All())), breach > 0);
        }

        Deviations = CompileDeviations(study, pooled);
        compiling.GetAwaiter().GetResult();
    }

    public static int Refinements => Methods.Length - 1;

    public LaneLayout Layout { get; }

    public Slots Position { get; }

    public Slots Centring { get; }

    public Slots Point { get; }

    public Slots Values { get; }

    /// <summary>The log-likelihood's, by the values.</summary>
    public Slots Slopes { get; }

    public Slots Gradient { get; }

    public Slots LogJacobian { get; }

    public Slots LogPrior { get; }

    /// <summary>Sets the point, the values and the log Jacobian.</summary>
    public LaneProgram Forward { get; }

    /// <summary>Sets the gradient and the log prior.</summary>
    public LaneProgram Back { get; }

    /// <summary>
    /// Finds the lanes that break a <c>require</c> line, and sets the gradient to that of the breach.
    /// </summary>
    public LaneProgram? Walls { get; }

    /// <summary>From a point to the deviation, location and scale of each pooled unknown.</summary>
    public CompiledFunction Deviations { get; }

    public AdjointSimulator Likelihood(int refinement) => likelihoods[refinement].Value;

    /// <summary>
    /// How far a condition is from having the truth wanted: zero where it has it, or where that has no measure.
    /// </summary>
    private static Expr Breach(Expr condition, bool holds) =>
        (condition.Op, holds) switch
        {
            (Op.Less or Op.LessOrEqual, true) => If(condition, 0, condition.A - condition.B),
            (Op.Less or Op.LessOrEqual, false) => If(condition, condition.B - condition.A, 0),
            (Op.Not, _) => Breach(condition.A, !holds),
            (Op.And, true) or (Op.Or, false) => Breach(condition.A, holds) + Breach(condition.B, holds),
            (Op.And or Op.Or, _) => Min(Breach(condition.A, holds), Breach(condition.B, holds)),
            _ => Zero,
        };

    private static CompiledFunction CompileDeviations(StudyDefinition study, PooledUnknown[] pooled)
    {
        Expr[] point = [.. study.Priors.Select(prior => Column(prior.Parameter.Name))];
        var parts = pooled.SelectMany(one =>
            new[] { (point[one.Index] - one.Offset) / one.Factor, one.Location, one.Scale }
        );
        return CompiledFunction.Narrow(point, new PositionMap(study, [], point, []).InPosition([.. parts]));
    }
}
