using HepBayes.Language;
using HepBayes.Reproduction;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Thresholds;

/// <summary>An equilibrium. A state that never settles is absent.</summary>
/// <param name="Growth">The population's growth rate. Unless it is 0, the states are proportions.</param>
internal sealed record Equilibrium(IReadOnlyDictionary<string, double> States, double Growth, Spectrum? Spectrum);

/// <summary>R0 and the equilibria at one set of values. Elasticities follow the order of the model's parameters.</summary>
/// <param name="R0">R0, then its components.</param>
/// <param name="EndemicElasticities">For each state of the endemic equilibrium.</param>
internal sealed record R0Point(
    double[] Values,
    double[] R0,
    double[] Elasticities,
    Equilibrium DiseaseFree,
    Equilibrium? Endemic,
    IReadOnlyDictionary<string, double[]> EndemicElasticities
);

/// <summary>Everything about a model's threshold, as a function of all its parameters. For one thread.</summary>
internal sealed class R0Analysis
{
    /// <summary>Shares of the population to start the search for an endemic state from; 0 is the model's own initial state.</summary>
    private static readonly double[] Prevalences = [0, 0.02, 0.8, 1e-4];

    private readonly Model model;
    private readonly Expr[] symbols,
        settling;
    private readonly SteadySystem healthy,
        endemic;
    private readonly SteadySolver healthySolver,
        endemicSolver;
    private readonly R0Slopes r0Slopes;
    private readonly Lazy<SteadySlopes> endemicSlopes;
    private readonly Dictionary<Expr, Expr> healthyStart;

    /// <param name="given">The parameters whose values will come from draws.</param>
    public R0Analysis(Model model, IReadOnlyList<Parameter> given)
    {
        (this.model, symbols, Values, Plan) = (
            model,
            [.. model.Parameters.Select(p => p.Symbol)],
            new(model, given),
            new(model, model.Parameters)
        );
        (Calculator, settling, healthyStart) = (
            Plan.CreateCalculator(),
            SteadySystem.Settling(model, Plan.Linear),
            HealthyStart.Of(model, Plan.Linear)
        );
        var isWhole = settling.Except(Plan.Linear.Infected).Except(model.DiseaseFree.Keys).All(Plan.DiseaseFree.States.Contains);
        healthy = isWhole ? Plan.DiseaseFree : SteadySystem.DiseaseFree(model, Plan.Linear, model.Parameters, settling);
        endemic = SteadySystem.Endemic(model, Plan.Linear, model.Parameters);
        (healthySolver, endemicSolver, Stability) = (new(healthy), new(endemic), new(model, settling));
        (r0Slopes, endemicSlopes) = (new(Plan, symbols), new(() => new(endemic, symbols)));
    }

    public ParameterValues Values { get; }

    public NextGeneration Plan { get; }

    public R0Calculator Calculator { get; }

    public Stability Stability { get; }

    /// <summary>R0 alone. NaN where it is not defined.</summary>
    public double R0(double[] values)
    {
        Span<double> result = [0];
        Calculator.Evaluate(values, result);
        return result[0];
    }

    public List<Formula> FormulasAt(double[] values)
    {
        // Zeros and coincidences among the values could hide a formula that is wrong in general.
        double[] generic =
        [
            .. values.Select((value, i) => (value == 0 && !model.Parameters[i].IsInitial ? 1e-4 : value) * (1 + (0.01 * Math.Sin(i + 1)))),
        ];
        var results = new double[Plan.Names.Count];
        Calculator.Evaluate(values, results);
        var growth = Math.Sign(Calculator.DiseaseFree.Growth);
        var usable =
            Calculator.Evaluate(generic, results) == R0Status.Defined && Math.Sign(Calculator.DiseaseFree.Growth) == growth
                ? generic
                : values;
        results = Calculator.EvaluateOrExplain(usable);
        return Formulas.Of(Plan, SteadyState.Of(Plan.DiseaseFree, Calculator.DiseaseFree, Given(usable)), results);
    }

    public R0Point At(double[] values)
    {
        var (r0, given) = (Calculator.EvaluateOrExplain(values), Given(values));
        var needed = SteadyState.Of(Plan.DiseaseFree, Calculator.DiseaseFree, given);
        var elasticities = Elasticities(values, r0Slopes.At(Calculator, needed), r0[0]);
        var diseaseFree = DiseaseFree(
            healthySolver.Solve(values, model.Start) && healthySolver.Growth == 0 == (needed.Growth == 0)
                ? SteadyState.Of(healthy, healthySolver, given)
                : needed
        );
        if (FindEndemic(values, given) is not var (found, spectrum))
        {
            return new(values, r0, elasticities, diseaseFree, null, new Dictionary<string, double[]>());
        }

        var slopes = endemicSlopes.Value.At(found).RemoveRow(settling.Length);
        var shares =
            found.Growth == 0
                ? slopes
                : slopes
                    - MathNet
                        .Numerics.LinearAlgebra.Vector<double>.Build.Dense(found.Values)
                        .OuterProduct(slopes.ColumnSums() / found.Unit);
        return new(
            values,
            r0,
            elasticities,
            diseaseFree,
            new(settling.ToDictionary(s => s.Name, s => found.Symbol(s) / found.Unit), found.Growth, spectrum),
            settling.Select((s, i) => (s.Name, Elasticities(values, shares.Row(i), found.Values[i]))).ToDictionary()
        );
    }

    /// <summary>A stable one if any start leads to one, as matters where there are two. A made-up start keeps only the population's total.</summary>
    private (SteadyState, Spectrum?)? FindEndemic(double[] values, Dictionary<Expr, double> given)
    {
        (SteadyState, Spectrum?)? first = null;
        foreach (var prevalence in Prevalences.Where(prevalence => endemicSolver.Solve(values, model.Start, prevalence)))
        {
            var found = SteadyState.Of(endemic, endemicSolver, given);
            var spectrum = Stability.At(found.Symbol, found.Growth);
            var isOnlyInfection = found.Growth != 0 && settling.Length == endemic.Infected.Length;
            if (!isOnlyInfection && (prevalence == 0 || spectrum?.Neutral <= 1))
            {
                first ??= (found, spectrum);
                if (spectrum?.IsStable != false)
                {
                    return (found, spectrum);
                }
            }
        }

        return first;
    }

    private Dictionary<Expr, double> Given(double[] values) => symbols.Zip(values).Append((Expr.Time, model.Start)).ToDictionary();

    /// <summary>What is left of a sum that cancels exactly is round-off, and is shown as 0.</summary>
    private double[] Elasticities(double[] values, IEnumerable<double> slopes, double result) =>
        [.. Values.Chained(values, slopes).Select((slope, i) => slope * values[i] / result).Select(e => Math.Abs(e) < 1e-11 ? 0 : e)];

    private Equilibrium DiseaseFree(SteadyState found)
    {
        var states = new OrderedDictionary<string, double>();
        foreach (var s in model.States.Select(state => state.Symbol))
        {
            var value =
                Plan.Linear.Infected.Contains(s) ? 0
                : model.DiseaseFree.TryGetValue(s, out var stated) ? stated.Evaluate(found.Symbol)
                : found.System.States.Contains(s) ? found.Symbol(s) / found.Unit
                : Plan.Linear.WithoutInfection([Plan.Linear.Rates[s]])[0] == Expr.Zero ? healthyStart[s].Evaluate(found.Symbol) / found.Unit
                : double.NaN;
            if (!double.IsNaN(value))
            {
                states[s.Name] = value;
            }
        }

        return new(
            states,
            found.Growth,
            Stability.At(s => s.Op == Op.State ? states.GetValueOrDefault(s.Name) : found.Given[s], found.Growth)
        );
    }
}
