using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Comparison;

internal enum Disagreement
{
    /// <summary>Some of the estimates of R0 are above 1 and some below.</summary>
    SidesOfOne,
    PublishedOutsidePosterior,
    LeastSquaresOutsidePosterior,
    PublishedOutsideBootstrap,
    PosteriorOutsideBootstrap,

    /// <summary>
    /// The published interval is narrower than the posterior's by <see cref="ComparedQuantity.FarNarrower"/> or more.
    /// </summary>
    PublishedFarNarrower,
}

/// <summary>One quantity by each method that gives it.</summary>
/// <param name="EqualFits">Its range among equally good least-squares fits, if there are many.</param>
internal sealed record ComparedQuantity(
    string Name,
    bool IsR0,
    IntervalEstimate Posterior,
    IntervalEstimate? LeastSquares,
    (double Least, double Most)? EqualFits,
    Published? Figure
)
{
    public const int FarNarrower = 3;

    public IntervalEstimate? Published =>
        Figure is null ? null : new(Figure.Value, Figure.Lower ?? double.NaN, Figure.Upper ?? double.NaN);

    public IEnumerable<Disagreement> Disagreements => Enum.GetValues<Disagreement>().Where(Has);

    public bool Has(Disagreement kind) =>
        kind switch
        {
            Disagreement.SidesOfOne => IsR0 && Values.Any(value => value > 1) && Values.Any(value => value < 1),
            Disagreement.PublishedOutsidePosterior => Published is { } published && Posterior.Excludes(published.Value),
            Disagreement.LeastSquaresOutsidePosterior => LeastSquares is { } point && Posterior.Excludes(point.Value),
            Disagreement.PublishedOutsideBootstrap => Published is { } published
                && LeastSquares?.Excludes(published.Value) == true,
            Disagreement.PosteriorOutsideBootstrap => LeastSquares?.Excludes(Posterior.Value) == true,
            _ => Posterior.Width > FarNarrower * Published?.Width,
        };

    private double?[] Values => [Posterior.Value, LeastSquares?.Value, Published?.Value];
}

/// <summary>
/// A posterior beside least squares and the published figures: R0 and its components, then everything else.
/// </summary>
/// <param name="Refusal">Why there is no least-squares fit, if there is none.</param>
internal sealed record EstimateComparison(
    IReadOnlyList<ComparedQuantity> Quantities,
    LeastSquaresFit? Fit,
    string? Refusal
)
{
    public static EstimateComparison Of(
        StudyDefinition study,
        IReadOnlyList<QuantitySummary> posterior,
        Criterion criterion,
        LeastSquaresSettings settings
    )
    {
        var (fit, refusal) = TryLeastSquares(study, criterion, settings with { Profiles = false });
        var (model, names) = (study.Model, fit?.Best.Problem.Quantities.Names.ToList() ?? []);
        var r0 = model.HasR0 ? posterior.SkipWhile(s => s.Name != model.R0Name).SkipLast(model.Reports.Count) : [];
        return new([.. r0.Union(posterior).Select(Compare)], fit, refusal);

        ComparedQuantity Compare(QuantitySummary s)
        {
            var i = names.IndexOf(s.Name);
            var best = i >= 0 && !double.IsNaN(fit!.Best.Values[i]) ? fit.Best : null;
            var (lower, upper) =
                best is not null && fit!.Bootstrap is { } refits ? refits.Interval(i) : (double.NaN, double.NaN);
            return new(
                s.Name,
                model.HasR0 && s.Name == model.R0Name,
                new(s.Median, s.Q2_5, s.Q97_5),
                best is null ? null : new(best.Values[i], lower, upper),
                best is { HasRivals: true } ? best.Ranges[i] : null,
                study.Published.FirstOrDefault(figure => figure.Name == s.Name)
            );
        }
    }

    /// <summary>
    /// A study that least squares cannot fit at all still has a posterior to compare. A wrong criterion is the user's
    /// to change.
    /// </summary>
    private static (LeastSquaresFit?, string?) TryLeastSquares(
        StudyDefinition study,
        Criterion criterion,
        LeastSquaresSettings settings
    )
    {
        try
        {
            return (LeastSquaresFit.Run(study, criterion, settings), null);
        }
        catch (InputException error) when (error.Problems[0].Code != Errors.ErrorCode.CriterionDoesNotApply)
        {
            return (null, error.Problems[0].Message);
        }
    }
}
