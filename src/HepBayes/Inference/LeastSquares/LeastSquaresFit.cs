using HepBayes.Language;

namespace HepBayes.Inference.LeastSquares;

/// <summary>A least-squares estimate with its intervals, where they were asked for and can be had.</summary>
internal sealed record LeastSquaresFit(BestFit Best, Bootstrap? Bootstrap, Profiles? Profiles)
{
    /// <summary>With fewer degrees of freedom the noise is barely measured.</summary>
    private const int FewDegrees = 5;

    /// <summary>The least sum of squares that a later walk found, if the search missed it; else null.</summary>
    public double? MissedRss
    {
        get
        {
            var walked = (Profiles?.All ?? []).SelectMany(profile => profile.Curve, (_, point) => point.Rss);
            var lowest = walked.Concat(Best.Found.Select(other => other.Rss)).Min();
            return !Best.IsExact && lowest * (1 + BestFit.Tolerance) < Best.Best.Rss ? lowest : null;
        }
    }

    public bool HasRoughIntervals =>
        Best.Problem.DegreesOfFreedom < FewDegrees && (Bootstrap is not null || Profiles is not null);

    public static LeastSquaresFit Run(StudyDefinition study, Criterion criterion, LeastSquaresSettings settings)
    {
        settings.Report("Searching", 0);
        var best = BestFit.Find(new(study, criterion, cancellation: settings.Cancellation), settings);
        var bootstrap = Bootstrap.Of(best, settings);
        return new(best, bootstrap, Profiles.Of(best, settings, bootstrap?.Refits.Select(refit => refit.X) ?? []));
    }
}
