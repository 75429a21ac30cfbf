using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>A figure from the literature, under the name that results use.</summary>
internal sealed record Published(string Name, double Value, double? Lower, double? Upper);

/// <summary>A file that gave a group its levels, or an input its values.</summary>
/// <param name="Extent">How much it gave, in words.</param>
internal sealed record StudyInput(string Name, SourceFile File, string Extent, ReadingLog Log)
{
    public string FileName => Path.GetFileName(File.Name);
}

/// <summary>A condition on the unknowns, outside which the prior is zero.</summary>
internal sealed record Requirement(Expr Condition, Place Place);

/// <summary>
/// Everything that a file and the files it names say, checked. A model alone is a study with no priors and no data.
/// </summary>
internal sealed record StudyDefinition
{
    /// <summary>The file's name without its extension.</summary>
    public required string Name { get; init; }

    /// <summary>The comment that opens the file.</summary>
    public required string Description { get; init; }

    public required Model Model { get; init; }

    /// <summary>In the order of results: parameters, then initial conditions.</summary>
    public required IReadOnlyList<Prior> Priors { get; init; }

    public required IReadOnlyList<Requirement> Requirements { get; init; }

    public required IReadOnlyList<StudyTable> Tables { get; init; }

    /// <summary>What the <c>group</c> and <c>table</c> lines read.</summary>
    public IReadOnlyList<StudyInput> Inputs { get; init; } = [];

    public required IReadOnlyList<Series> Series { get; init; }

    public required IReadOnlyList<Published> Published { get; init; }

    public required IReadOnlyList<Scenario> Scenarios { get; init; }

    public required IReadOnlyList<Target> Targets { get; init; }

    public required TimeUnit? Unit { get; init; }

    public required Timeline Timeline { get; init; }

    public required IReadOnlyList<string> Warnings { get; init; }

    public required SourceSet Sources { get; init; }

    /// <summary>The estimated parameters, in the order of <see cref="Priors"/>.</summary>
    public IReadOnlyList<Parameter> Unknowns => [.. Priors.Select(prior => prior.Parameter)];

    /// <summary>The latest time that a fitted row needs, or null if there are no data.</summary>
    public double? LastTime =>
        Series
            .SelectMany(one =>
                one.Rows.Select(row => (double?)(one.Arguments.Any(a => a.Has(Uses.Integral)) ? row.End : row.At))
            )
            .Max();

    /// <summary>
    /// Where an error points when the priors allow no value: the first requirement, or else the first prior.
    /// </summary>
    public Place ImpossiblePriorPlace => Requirements.Count > 0 ? Requirements[0].Place : Priors[0].Place;

    /// <summary>A number or a calendar label as model time.</summary>
    public double TimeOf(Word label) => Timeline.ToTime(Passes.TimeAxis.Parse(label), label.Place);
}
