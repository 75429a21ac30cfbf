using HepBayes.Language;
using HepBayes.Runs;
using HepBayes.Statistics;

namespace HepBayes.Cli;

/// <summary>What a command was asked about: a study, with its draws if a run folder was named.</summary>
internal sealed record AnalysisInput(StudyDefinition Study, FinishedRun? Run)
{
    /// <summary>
    /// The study for an analysis at one set of values. A run's unknowns take their posterior medians, and the user is
    /// told.
    /// </summary>
    public StudyDefinition AtMedians(Terminal terminal)
    {
        if (Run is null)
        {
            return Study;
        }

        terminal.Tell("The unknowns take their posterior medians in place of the model's defaults.");
        var medians = Study.Priors.ToDictionary(
            prior => prior.Parameter.Name,
            prior => Quantiles.Of(Run.Draws[prior.Name], 0.5)[0]
        );
        return Study with { Model = Study.Model.WithDefaults(medians) };
    }
}
