using HepBayes.Language;

namespace HepBayes.Inference.LeastSquares;

/// <summary>A least-squares estimate with its intervals, where they were asked for and can be had.</summary>
internal sealed record LeastSquaresFit(BestFit Best, Bootstrap? Bootstrap, Profiles? Profiles)
{
    /// <summary>The estimate alone.</summary>
    public static BestFit Estimate(StudyDefinition study, Criterion criterion = Criterion.Counts) =>
        new(new(study, criterion), new());

    public static LeastSquaresFit Run(StudyDefinition study, Criterion criterion, LeastSquaresSettings settings)
    {
        settings.Progress?.Invoke("Searching", 0);
        var best = new BestFit(new(study, criterion), settings);
        var bootstrap = Bootstrap.Of(best, settings);
        return new(best, bootstrap, Profiles.Of(best, settings, bootstrap?.Refits.Select(refit => refit.X) ?? []));
    }
}
