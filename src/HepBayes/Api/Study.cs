using HepBayes.Inference;
using HepBayes.Language;

namespace HepBayes;

/// <summary>A model with its priors and data, read from a <c>.hb</c> file and checked.</summary>
public sealed class Study
{
    private readonly StudyDefinition definition;

    private Study(StudyDefinition definition) => this.definition = definition;

    /// <summary>The file's name without its extension.</summary>
    public string Name => definition.Name;

    /// <summary>Reads a study from a path, or by the name of a built-in one such as <c>china-hbv</c>.</summary>
    /// <exception cref="InputException">The study, or a file that it names, cannot be used.</exception>
    public static Study Load(string pathOrName)
    {
        ArgumentNullException.ThrowIfNull(pathOrName);
        return new(StudyLoader.Load(pathOrName));
    }

    /// <summary>Samples the posterior of the unknowns, R0, its components and the reports. It writes no files.</summary>
    /// <param name="options">Null for the defaults.</param>
    /// <param name="cancellation">Ends the run early with the draws that exist, as running out of time does.</param>
    /// <exception cref="InputException">The study has no priors, or no values that they allow can explain the data.</exception>
    public Posterior Fit(FitOptions? options = null, CancellationToken cancellation = default)
    {
        var fitted = Fitting.Run(definition, (options ?? new()).ToSettings(cancellation));
        return new(fitted.Result, fitted.Warnings);
    }
}
