using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Sampling;

namespace HepBayes;

/// <summary>The log of a density, up to a constant. Minus infinity or NaN rejects the point. Several threads call it at once.</summary>
/// <param name="values">The variables, in the order given to <see cref="Posterior.Sample"/>.</param>
public delegate double LogDensity(ReadOnlySpan<double> values);

/// <summary>Draws from a posterior, with their summaries and diagnostics.</summary>
public sealed class Posterior
{
    private readonly Dictionary<string, Estimate> estimates;

    internal Posterior(SamplerResult result, IReadOnlyList<string> warnings)
    {
        (Converged, Chains, Names) = (result.Converged, result.Chains, [.. result.QuantityNames]);
        Warnings = result.Reason is { } reason ? [reason, .. warnings] : warnings;
        estimates = result
            .Summaries.Zip(result.Quantities)
            .ToDictionary(pair => pair.First.Name, pair => new Estimate(pair.First, pair.Second));
    }

    /// <summary>Whether every quantity that varies reached the ESS asked for, with R-hat below 1.01.</summary>
    public bool Converged { get; }

    /// <summary>Why the run has not converged, if it has not, and anything else to know before trusting it.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>The number of chains, all of the same length.</summary>
    public int Chains { get; }

    /// <summary>The quantities, in the order of the columns of <c>draws.csv</c>.</summary>
    public IReadOnlyList<string> Names { get; }

    /// <summary>One quantity, such as <c>R0</c> or <c>init_S</c>.</summary>
    /// <exception cref="KeyNotFoundException">The name is not in <see cref="Names"/>.</exception>
    public Estimate this[string name] =>
        estimates.GetValueOrDefault(name)
        ?? throw new KeyNotFoundException(
            $"There is no quantity '{name}'. {Spelling.Suggest(name, Names, $"There are: {string.Join(", ", Names)}.")}"
        );

    /// <summary>Samples any density with the sampler that fits studies. It needs no starting values.</summary>
    /// <param name="logDensity">The density, on the variables' own scale.</param>
    /// <param name="variables">Their names and bounds. The search for separate modes is most reliable within finite bounds.</param>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the run early with the draws that exist, as running out of time does.</param>
    /// <exception cref="InputException">No point with a finite density was found.</exception>
    public static Posterior Sample(
        LogDensity logDensity,
        IReadOnlyList<Variable> variables,
        FitOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        ArgumentNullException.ThrowIfNull(logDensity);
        ArgumentNullException.ThrowIfNull(variables);
        if (variables.Count == 0 || variables.DistinctBy(variable => variable.Name).Count() < variables.Count)
        {
            throw new ArgumentException("Give at least one variable, each with a name of its own.", nameof(variables));
        }

        try
        {
            var target = new DensityTarget(logDensity.Invoke, [.. variables.Select(v => (v.Name, v.Lower, v.Upper))]);
            return new(Sampler.Run(target, (options ?? new()).ToSettings(cancellation)), []);
        }
        catch (NoStartingPointException failure)
        {
            throw new InputException(
                ErrorCode.NoStartingPoint,
                null,
                $"None of {failure.Tried} points has a finite log density.",
                "Give the variables bounds close to where the density is positive."
            );
        }
    }
}
