using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>What must be solved for some readouts, and where the solve stops, before any of it is compiled.</summary>
internal sealed class InitialValueProblem
{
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
        if (wanted.Any(value => value.Has(Uses.Impulse)) || !Equations.IntegrandsOf(wanted).All(Impulses.AreLinearIn))
        {
            throw new InputException(
                ErrorCode.Misplaced,
                model.Place,
                "A pulse happens in an instant, so it can only be added, scaled and summed over time.",
                "Count it with total() or cumulative()."
            );
        }

        var expanded = new List<Readout>();
        var first = 0;
        foreach (var readout in readouts)
        {
            expanded.Add(readout with { Values = wanted[first..(first + readout.Values.Count)] });
            first += readout.Values.Count;
        }

        Readouts = expanded;
        var times = Readouts.SelectMany(Stops.NeededBy).ToList();
        Equations = new(model, inputs, wanted, times.DefaultIfEmpty(model.Start).Max(), options);
        Stops = new(Equations, times);
        if ((long)Stops.Times.Length * Stops.Stride > 2 * ModelLimits.StoredStates)
        {
            throw new InputException(
                ErrorCode.ModelTooLarge,
                model.Place,
                $"Times by states is past the limit of {ModelLimits.StoredStates}.",
                "Ask for fewer times."
            );
        }
    }

    /// <summary>With their values expanded.</summary>
    public IReadOnlyList<Readout> Readouts { get; }

    public Equations Equations { get; }

    public Stops Stops { get; }
}
