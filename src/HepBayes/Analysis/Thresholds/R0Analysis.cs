using HepBayes.Language;
using HepBayes.Reproduction;
using HepBayes.Reproduction.Equilibria;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Thresholds;

/// <summary>An equilibrium. A state that never settles is absent.</summary>
/// <param name="Growth">The population's growth rate. Unless it is 0, the states are proportions.</param>
/// <param name="Spectrum">
/// Null where eigenvalues say nothing: at a state that is no equilibrium, or with seasons.
/// </param>
internal sealed record Equilibrium(IReadOnlyDictionary<string, double> States, double Growth, Spectrum? Spectrum);

/// <summary>The stability of a disease-free state under seasons.</summary>
/// <param name="Exponent">The growth rate of a rare infection, averaged over the period.</param>
internal sealed record Floquet(double Period, double Exponent, bool IsStable)
{
    public double Multiplier => Math.Exp(Exponent * Period);
}

/// <summary>
/// R0 and the equilibria at one set of values. Elasticities follow the order of the model's parameters.
/// </summary>
/// <param name="R0">R0, then the other names of its plan.</param>
internal sealed record R0Point(double[] Values, double[] R0, double[] Elasticities, Equilibrium DiseaseFree)
{
    public Floquet? Floquet { get; init; }

    /// <summary>Empty without groups, and with seasons.</summary>
    public IReadOnlyList<GroupFold> ByGroup { get; init; } = [];

    /// <summary>Every endemic state that was found, from the least infected to the most.</summary>
    public IReadOnlyList<Equilibrium> EndemicStates { get; init; } = [];

    /// <summary>The most infected of the stable endemic states, or of all if none is stable.</summary>
    public Equilibrium? Endemic { get; init; }

    /// <summary>For each state of that equilibrium, by <see cref="R0Analysis.ArrayOf"/>.</summary>
    public IReadOnlyDictionary<string, double[]> EndemicElasticities { get; init; } =
        new Dictionary<string, double[]>();

    public bool IsBistable => EndemicStates.Append(DiseaseFree).Count(state => state.Spectrum?.IsStable == true) > 1;
}

/// <summary>Everything about a model's threshold, as a function of all its parameters. For one thread.</summary>
internal sealed class R0Analysis
{
    /// <summary>
    /// The relative step for the slopes of a periodic R0, far above its error and far below its curvature.
    /// </summary>
    private const double PeriodicStep = 1e-3;

    private readonly Expr[] symbols;
    private readonly SteadySystem healthy;
    private readonly Stability healthyStability;
    private readonly R0Slopes r0Slopes;

    private readonly Lazy<SteadySlopes> endemicSlopes;

    /// <param name="plan">With all the model's parameters as its inputs.</param>
    /// <param name="given">The parameters whose values will come from draws.</param>
    public R0Analysis(NextGeneration plan, IReadOnlyList<Parameter> given)
    {
        symbols = [.. plan.Inputs.Select(p => p.Symbol)];
        Values = new(plan.Model, given);
        Plan = plan;
        Calculator = Plan.CreateCalculator();
        r0Slopes = new(Plan, symbols);
        endemicSlopes = new(() => new(Endemic.Equations.System, symbols));

        var linear = Plan.Linear;
        var settling = SteadySystem.Settling(Plan.Structure);
        var isWhole = settling
            .Except(linear.Infected)
            .Except(linear.KnownHealthy.Keys)
            .All(Plan.DiseaseFree.Positions.ContainsKey);
        healthy = isWhole ? Plan.DiseaseFree : SteadySystem.DiseaseFree(Plan.Arguments, linear, settling);
        healthyStability = new(settling, settling.Select(state => linear.DelayedRates[state]), (rates, variables) =>
        {
            var slopes = linear.Slopes(rates, variables);
            return slopes.With(Plan.Structure.WithoutInfection(slopes.Expressions));
        });
    }

    public DependentValues Values { get; }

    public NextGeneration Plan { get; }

    public R0Calculator Calculator { get; }

    public EndemicSearch Endemic => field ??= new(Plan);

    public bool HasEigenvalues => !healthyStability.WasTooLarge && !Endemic.Stability.WasTooLarge;

    /// <summary>
    /// For each parameter, a number that all the cells of one share. Without groups it is the position.
    /// </summary>
    public int[] ArrayOf => field ??= NumberArrays();

    /// <summary>R0 alone. NaN where it is not defined.</summary>
    public double R0(double[] values)
    {
        Span<double> result = [0];
        Calculator.Evaluate(values, result);
        return result[0];
    }

    /// <summary>None for a periodic R0, which has no closed form in general.</summary>
    public List<Formula> FormulasAt(double[] values)
    {
        var results = Calculator.EvaluateOrExplain(values);
        if (Calculator.Periodic is not null)
        {
            return [];
        }

        // Zeros and coincidences among the values could hide a formula that is wrong in general.
        var regime = (Math.Sign(Calculator.DiseaseFree.Growth), Calculator.IsForStart);
        double[] generic =
        [
            .. values.Select(
                (value, i) =>
                    (value == 0 && !Plan.Model.Parameters[i].IsInitial ? 1e-4 : value) * (1 + (0.01 * Math.Sin(i + 1)))
            ),
        ];
        var isAlike =
            Calculator.Evaluate(generic, results) == R0Status.Defined
            && Calculator.Periodic is null
            && (Math.Sign(Calculator.DiseaseFree.Growth), Calculator.IsForStart) == regime;
        var usable = isAlike ? generic : values;
        results = Calculator.EvaluateOrExplain(usable);
        return Formulas.Of(Plan, SteadyState.Of(Calculator.DiseaseFree, Plan.Given(usable)), results);
    }

    public R0Point At(double[] values)
    {
        var r0 = Calculator.EvaluateOrExplain(values);
        var given = Plan.Given(values);
        var needed = SteadyState.Of(Calculator.DiseaseFree, given);
        if (Calculator.Periodic is { } periodic)
        {
            var floquet = new Floquet(periodic.Period, periodic.FloquetExponent(), r0[0] < 1);
            var isFree = !Plan.HasImports(needed) && !Calculator.IsForStart;
            var state = DiseaseFree(values, needed);
            return new(values, r0, PeriodicElasticities(values), state) { Floquet = isFree ? floquet : null };
        }

        var elasticities = Elasticities(values, [r0Slopes.At(Calculator, needed)], r0).Single();
        var byGroup = Plan.Model.Groups.Count == 0 ? [] : GroupFold.AllOf(Plan, Calculator.Matrix);
        var diseaseFree = DiseaseFree(values, needed);
        var found = Endemic.All(values, Calculator, given).ConvertAll(point => Endemic.Describe(point, given));
        var states = found.ConvertAll(one => EquilibriumOf(one.State, one.Spectrum));
        var point = new R0Point(values, r0, elasticities, diseaseFree) { EndemicStates = states, ByGroup = byGroup };
        var stable = found.FindLastIndex(one => one.Spectrum?.IsStable != false);
        var chosen = stable >= 0 ? stable : found.Count - 1;
        return chosen < 0
            ? point
            : point with
            {
                Endemic = states[chosen],
                EndemicElasticities = EndemicElasticities(values, found[chosen].State),
            };
    }

    /// <summary>Null where there is no R0, or no disease-free equilibrium.</summary>
    public Spectrum? DiseaseFreeSpectrum(double[] values) =>
        double.IsNaN(R0(values))
            ? null
            : DiseaseFree(values, SteadyState.Of(Calculator.DiseaseFree, Plan.Given(values))).Spectrum;

    private static Equilibrium EquilibriumOf(SteadyState state, Spectrum? spectrum) =>
        new(state.System.States.ToDictionary(s => s.Name, s => state.Symbol(s) / state.Unit), state.Growth, spectrum);

    private int[] NumberArrays()
    {
        var names = Plan.Inputs.Select(p => p.ArrayName).ToList();
        var numbers = names.Distinct().Index().ToDictionary(name => name.Item, name => name.Index);
        return [.. names.Select(name => numbers[name])];
    }

    /// <summary>The disease-free state with all the states that settle, and not only those that R0 needs.</summary>
    private SteadyState Whole(double[] values, SteadyState needed, ref bool isEquilibrium)
    {
        var solver = new SteadySolver(Calculator.IsForStart ? healthy.Held ?? healthy : healthy);
        var isSolved = solver.Solve(values, Plan.Model.Start);

        // Eigenvalues say nothing where people whom R0 does not depend on keep growing or shrinking.
        var growsAlike = solver.Growth == 0 == (needed.Growth == 0);
        isEquilibrium &= !isSolved || growsAlike;
        return isSolved && growsAlike ? SteadyState.Of(solver, needed.Given) : needed;
    }

    private Dictionary<string, double[]> EndemicElasticities(double[] values, SteadyState state)
    {
        var system = state.System;
        var n = system.States.Length;
        if (n > Stability.MaxStates)
        {
            return [];
        }

        // In a population that grows or shrinks, a state is its share of all.
        double[] Weights(int i) =>
            [
                .. system.Weights.Select(
                    (weight, j) => (i == j ? 1 : 0) - (state.Growth == 0 ? 0 : weight * state.Values[i] / state.Unit)
                ),
                0,
            ];
        var slopes = endemicSlopes.Value.Of(state, [.. Enumerable.Range(0, n).Select(Weights)]);
        return system
            .States.Select(s => s.Name)
            .Zip(Elasticities(values, slopes, state.Values).Select(ByArray))
            .ToDictionary();
    }

    /// <summary>
    /// Turns each result's slopes into elasticities, in place. What is left of a sum that cancels exactly is round-off,
    /// and is shown as 0.
    /// </summary>
    private IEnumerable<double[]> Elasticities(double[] values, IEnumerable<double[]> slopes, double[] results)
    {
        foreach (var (row, result) in Values.Chained(values, slopes).Zip(results))
        {
            for (var i = 0; i < row.Length; i++)
            {
                var elasticity = row[i] * values[i] / result;
                row[i] = Math.Abs(elasticity) < 1e-11 ? 0 : elasticity;
            }

            yield return row;
        }
    }

    private double[] ByArray(double[] elasticities)
    {
        var arrays = ArrayOf;
        var sums = new double[arrays.Max() + 1];
        for (var i = 0; i < arrays.Length; i++)
        {
            sums[arrays[i]] += elasticities[i];
        }

        return sums;
    }

    private double[] PeriodicElasticities(double[] values)
    {
        double Elasticity(double value, int position)
        {
            double LogAt(double step) => Math.Log(R0(Values.With(values, (position, value * Math.Exp(step)))));
            return value == 0
                ? 0
                : Math.Round((LogAt(PeriodicStep) - LogAt(-PeriodicStep)) / (2 * PeriodicStep), 5) + 0;
        }

        return [.. values.Select(Elasticity)];
    }

    private Equilibrium DiseaseFree(double[] values, SteadyState needed)
    {
        var isSeasonal = Calculator.Periodic is not null;
        var isEquilibrium = !isSeasonal && !Calculator.IsForStart && !Plan.HasImports(needed);
        var found = isSeasonal && Plan.Seasons?.HasOrbit != false ? needed : Whole(values, needed, ref isEquilibrium);
        var model = Plan.Model;
        var structure = Plan.Structure;
        var others = model
            .States.Select(s => s.Symbol)
            .Where(state => !structure.IsInfected(state) && !found.System.Positions.ContainsKey(state))
            .ToList();
        var still = others
            .Zip(structure.WithoutInfection(others.Select(state => Plan.Linear.Rates[state])))
            .ToDictionary(pair => pair.First, pair => pair.Second == Expr.Zero);
        double ValueOf(Expr state)
        {
            if (!still.TryGetValue(state, out var isStill))
            {
                return found.Symbol(state) / found.Unit;
            }

            if (Plan.Linear.KnownHealthy.TryGetValue(state, out var stated))
            {
                return stated.Evaluate(found.Symbol);
            }

            return isStill || Calculator.IsForStart
                ? structure.HealthyStart[state].Evaluate(found.Symbol) / found.Unit
                : double.NaN;
        }

        var states = new OrderedDictionary<string, double>(
            model
                .States.Select(s => KeyValuePair.Create(s.Name, ValueOf(s.Symbol)))
                .Where(pair => !double.IsNaN(pair.Value))
        );
        double Symbol(Expr e) =>
            e.Op switch
            {
                Op.State => states.GetValueOrDefault(e.Name),
                Op.Lag => Symbol(e.A) * Math.Exp(-found.Growth * e.B.Evaluate(found.Symbol)),
                _ => found.Symbol(e),
            };
        return new(states, found.Growth, isEquilibrium ? healthyStability.At(Symbol, found.Growth) : null);
    }
}
