using HepBayes.Language;
using HepBayes.Reproduction.Equilibria;
using HepBayes.Reproduction.Seasons;
using HepBayes.Reproduction.Structure;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <param name="Function">The entries of V and F, from the arguments and all the model's states.</param>
internal sealed record MatricesAnywhere(Linearisation Linear, IReadOnlyList<Strain> Strains, SteadyFunction Function);

/// <summary>
/// R0 and its components, compiled as a function of some parameters. The rest keep their defaults. Threads may share
/// it.
/// </summary>
internal sealed class NextGeneration
{
    private readonly Lazy<MatricesAnywhere> anywhere;
    private readonly Lazy<SteadySystem> endemic;

    /// <param name="scenario">Takes effect where the time given to the calculator is at or after its own.</param>
    /// <param name="estimated">The parameters whose defaults are only examples. Null for all the inputs.</param>
    public NextGeneration(
        Model model,
        IReadOnlyList<Parameter> inputs,
        Scenario? scenario = null,
        IReadOnlyList<Parameter>? estimated = null
    )
    {
        Structure = InfectionStructure.Of(RepeatingPulses.Spread(model), estimated ?? inputs);
        Arguments = new(Structure.Model, inputs, scenario);
        Kinks = new(Structure);
        Linear = new(Structure, Kinks.Smoothed);
        Pathways = new(Model, Linear);
        Strains = Strain.AllOf(Linear);

        HealthyMatrices = Linear.AtHealth(Linear.Matrices);
        DiseaseFree = SteadySystem.DiseaseFree(Arguments, Linear, [.. HealthyMatrices, .. BreedingHosts()]);
        Matrices = Arguments.Function(DiseaseFree.States, HealthyMatrices);
        anywhere = new(CompileAnywhere);
        endemic = new(() => SteadySystem.Endemic(Arguments, Structure, EndemicSearch.FollowsBranches(this)));
        Imports = Expr.Sum(
            Linear.AtHealth(Kinks.Smoothed(Linear.Infected.Select(s => Structure.Rates[s]))).Unmarked().Undelayed()
        );

        Pulses = RepeatingPulses.Clocks(model).Length > 0 ? new(this) : null;
        Seasons = Pulses is null ? PeriodicSystem.Of(this) : null;
        var rates = HealthyMatrices.Concat(DiseaseFree.Rates).ToList();
        DependsOnTime =
            RepeatingPulses.HasOthers(model)
            || rates.Exists(rate => rate.Has(Uses.Time))
            || (!Repeats && rates.Mentions(Symbols.Season));
        Names =
        [
            model.R0Name,
            .. Pathways.Components.Select(component => component.Name),
            .. Strains.Count > 1 ? Strains.Select(strain => R0Names.OfStrain(model, strain)) : [],
            .. Seasons is null ? Array.Empty<string>() : [R0Names.AtStart(model)],
        ];
    }

    public InfectionStructure Structure { get; }

    /// <summary>The model, with every state that carries the infection listed as infected.</summary>
    public Model Model => Structure.Model;

    public ModelArguments Arguments { get; }

    public IReadOnlyList<Parameter> Inputs => Arguments.Inputs;

    /// <summary>
    /// R0, the components, each strain's R0 if there are several, and R0 at the start if it is periodic.
    /// </summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>The position among the names of the first strain's R0, if there are several.</summary>
    public int StrainsAt => 1 + Pathways.Components.Count;

    public Kinks Kinks { get; }

    public Linearisation Linear { get; }

    public Pathways Pathways { get; }

    public IReadOnlyList<Strain> Strains { get; }

    public SteadySystem DiseaseFree { get; }

    public SteadySystem Endemic => endemic.Value;

    /// <summary>Null unless R0's rates repeat with a period, and no pulses do.</summary>
    public PeriodicSystem? Seasons { get; }

    /// <summary>Null unless pulses repeat. The rest of the plan then has them spread evenly over time.</summary>
    public PulsedSystem? Pulses { get; }

    public bool Repeats => Seasons is not null || Pulses is not null;

    /// <summary>The rate of infections from outside, in terms of the uninfected states.</summary>
    public Expr Imports { get; }

    /// <summary>
    /// Whether a rate in R0 changes with <c>t</c> and has no period, so that R0 holds only at one time.
    /// </summary>
    public bool DependsOnTime { get; }

    /// <summary>The entries of V and then of F, with no one infected.</summary>
    public Expr[] HealthyMatrices { get; }

    /// <summary>Those, from the arguments and the disease-free state.</summary>
    public SteadyFunction Matrices { get; }

    /// <summary>The same from the arguments and all the model's states.</summary>
    public MatricesAnywhere Anywhere => anywhere.Value;

    /// <summary>A calculator with its own buffers, for one thread.</summary>
    public R0Calculator CreateCalculator() => new(this);

    /// <summary>The value of every parameter and of the time at the start, when the inputs have these values.</summary>
    public Dictionary<Expr, double> Given(double[] inputs)
    {
        var given = new Dictionary<Expr, double>(Model.Parameters.Count + 3) { [Expr.Time] = Model.Start };
        for (var i = 0; i < Inputs.Count; i++)
        {
            given[Inputs[i].Symbol] = inputs[i];
        }

        var others = Model.Parameters.Select(p => p.Symbol).Where(symbol => !given.ContainsKey(symbol)).ToList();
        var values = others.Count == 0 ? [] : Model.Expand(others, Inputs).Evaluate(symbol => given[symbol]);
        for (var i = 0; i < values.Length; i++)
        {
            given[others[i]] = values[i];
        }

        return given;
    }

    /// <summary>Whether infections come from outside into a disease-free population.</summary>
    public bool HasImports(SteadyState diseaseFree) =>
        Imports.Evaluate(symbol =>
            symbol.Op == Op.State && !diseaseFree.System.Positions.ContainsKey(symbol)
                ? Structure.HealthyStart[symbol].Evaluate(diseaseFree.Symbol)
                : diseaseFree.Symbol(symbol)
        ) > 0;

    /// <summary>
    /// Where F and V read no uninfected host, as with vertical transmission alone, the infection must still outgrow
    /// the hosts. These are the states into which they are born in proportion to their own numbers.
    /// </summary>
    private IEnumerable<Expr> BreedingHosts()
    {
        var people = Structure.Hosts.People;
        if (HealthyMatrices.Find(Op.State).Any(people.Contains))
        {
            return [];
        }

        var hosts = people.Count > 0 ? people : Dependencies.StatesAhead(Linear.Infected, Structure.Rates);
        var births = Structure.Transfers.All.Where(birth => birth.From is null && hosts.Contains(birth.To)).ToList();
        var rateOf = Linear.Rates.Keys.Zip(Linear.AtHealth(Linear.Rates.Values)).ToDictionary();
        return births
            .Zip(Linear.AtHealth(births.Select(birth => birth.Rate)), (birth, rate) => (birth.To, Rate: rate))
            .Where(birth => Dependencies.StatesBehind([birth.Rate], rateOf).Contains(birth.To))
            .Select(birth => birth.To);
    }

    /// <summary>Away from the disease-free state, each kink takes the branch that holds there.</summary>
    private MatricesAnywhere CompileAnywhere()
    {
        var linear = Kinks.Seed == Expr.Zero ? Linear : new(Structure, rates => [.. rates], smooth: Linear);
        var function = Arguments.Function(Model.States.Select(s => s.Symbol), linear.Matrices);
        return new(linear, linear == Linear ? Strains : Strain.AllOf(linear), function);
    }
}
