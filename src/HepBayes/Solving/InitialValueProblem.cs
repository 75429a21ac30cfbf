using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Solving.Blocks;
using HepBayes.Solving.Events;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>What must be solved for some readouts, before any of it is compiled.</summary>
internal sealed class InitialValueProblem
{
    private readonly Place place;
    private readonly double[] rowTimes;

    /// <param name="inputs">The parameters that are given at each solve. All others keep their defaults.</param>
    public InitialValueProblem(
        Model model,
        IReadOnlyList<Parameter> inputs,
        IReadOnlyList<Readout> readouts,
        SolverOptions options
    )
    {
        // Expanding walks all the parameters, so it is done once for all readouts.
        var wanted = model.Expand(readouts.SelectMany(readout => readout.Values).Unmarked(), inputs, options.Scenario);
        if (wanted.Any(value => value.Has(Uses.Impulse)) || !OdeSystem.IntegrandsOf(wanted).All(Impulses.AreLinearIn))
        {
            throw new InputException(
                ErrorCode.Misplaced,
                model.Place,
                "A pulse happens in an instant, so it can only be added, scaled and summed over time.",
                "Count it with total() or cumulative()."
            );
        }

        var states = new NeededStates(model, inputs, wanted, options);
        wanted = BlockIntegrals.Split(wanted, states.Ties);
        var expanded = new List<Readout>();
        var first = 0;
        foreach (var readout in readouts)
        {
            expanded.Add(readout with { Values = wanted[first..(first + readout.Values.Count)] });
            first += readout.Values.Count;
        }

        Readouts = expanded;
        rowTimes = [.. Readouts.SelectMany(Stops.NeededBy)];
        Equilibrium =
            model.StartsAtEquilibrium && states.Variables.Count > 0
                ? new(model, inputs, states.Variables, options)
                : null;
        System = states.SystemFor(wanted, rowTimes.DefaultIfEmpty(model.Start).Max(), Equilibrium?.States ?? []);
        place = model.Place;
    }

    /// <summary>With their values expanded.</summary>
    public IReadOnlyList<Readout> Readouts { get; }

    /// <summary>Its inputs are the parameters that are given, and then any steady values that it starts from.</summary>
    public OdeSystem System { get; }

    /// <summary>Null unless the model starts at equilibrium.</summary>
    public EquilibriumEquations? Equilibrium { get; }

    /// <param name="switches">Model times at which to stop, beside those of the rows.</param>
    public Stops StopsWith(IEnumerable<double> switches)
    {
        var stops = new Stops(System.Start, System.Span, rowTimes.Concat(switches));
        var size = System.States.Length + System.Lags.Length + (2 * System.Integrands.Length);
        return (long)stops.Times.Length * size <= 2 * ModelLimits.StoredStates
            ? stops
            : throw new InputException(
                ErrorCode.ModelTooLarge,
                place,
                $"Times by states is past the limit of {ModelLimits.StoredStates}.",
                "Ask for fewer times."
            );
    }
}
