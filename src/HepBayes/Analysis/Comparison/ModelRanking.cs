using HepBayes.Analysis.Thresholds;
using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Statistics;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Comparison;

/// <summary>A fitted study, under the name by which the user knows it.</summary>
internal sealed record Candidate(string Name, StudyDefinition Study, Draws Draws);

/// <param name="Rows">The name of each row of <paramref name="Loo"/>.</param>
/// <param name="MaxReliableK">The limit of Pareto k for the number of draws that were scored.</param>
internal sealed record ScoredModel(
    Candidate Candidate,
    BestFit Fit,
    LeaveOneOut Loo,
    IReadOnlyList<string> Rows,
    double MaxReliableK
)
{
    public string Name => Candidate.Name;

    public InformationCriteria Criteria => InformationCriteria.Of(Fit);

    public double LargestK => Loo.Points.Max(point => point.ParetoK);

    /// <summary>The posterior's; null if the model has none.</summary>
    public Estimated? R0 => ReproductionNumbers.Of(Candidate.Study.Model, Candidate.Draws)?.R0.Value;

    /// <summary>
    /// The rows whose leave-one-out estimate cannot be trusted. A row that no unknown affects has no tail, and is
    /// exact.
    /// </summary>
    public IReadOnlyList<(string Row, double K)> Unreliable =>
        [
            .. Rows.Zip(Loo.Points)
                .Where(row => !(row.Second.ParetoK <= MaxReliableK) && !(Math.Abs(row.Second.P) < 1e-9))
                .Select(row => (row.First, row.Second.ParetoK)),
        ];
}

/// <summary>
/// Models of the same data, scored by least squares' information criteria and by the posterior's leave-one-out
/// prediction.
/// </summary>
internal sealed record ModelRanking(IReadOnlyList<ScoredModel> Models)
{
    /// <summary>
    /// With fewer rows the standard error of a difference in elpd is too small (Sivula, Magnusson, Matamoros and
    /// Vehtari).
    /// </summary>
    public const int MinRowsForWinner = 100;

    private const int MinDraws = 500,
        MaxDraws = 8000,
        MaxTerms = 20_000_000;

    /// <summary>A difference in elpd below this is small whatever its standard error (the same authors).</summary>
    private const double SmallDifference = 4;

    public IReadOnlyList<ScoredModel> ByAic => By(model => model.Criteria.Aic);

    public IReadOnlyList<ScoredModel> ByBic => By(model => model.Criteria.Bic);

    public IReadOnlyList<ScoredModel> ByLoo => By(model => -model.Loo.Elpd);

    /// <summary>The models that leave-one-out cannot tell from its first.</summary>
    public IReadOnlyList<ScoredModel> Close =>
        [.. ByLoo.Skip(1).Where(model => -Behind(model).Difference < Math.Max(SmallDifference, 2 * Behind(model).Se))];

    public int RowCount => Models[0].Rows.Count;

    public bool LooCanNameWinner => RowCount >= MinRowsForWinner;

    /// <summary>
    /// Whether a series is a count to one model and continuous to another, so that probabilities meet densities.
    /// </summary>
    public bool MixesCountsAndDensities =>
        Models.Select(model => model.Candidate.Study).Select(study => InOrder(study).ToList()).ToList() is var all
        && all.Exists(series => series.Where((one, i) => one.Family.IsDiscrete != all[0][i].Family.IsDiscrete).Any());

    public static ModelRanking Of(
        IReadOnlyList<Candidate> candidates,
        Criterion criterion,
        LeastSquaresSettings settings
    )
    {
        foreach (var candidate in candidates)
        {
            RequireSameData(candidates[0], candidate);
        }

        var search = settings with { PushUnknowns = false };
        return new(settings.Each("Scoring the models", candidates, candidate => Score(candidate, criterion, search)));
    }

    /// <summary>A model's leave-one-out score minus the best.</summary>
    public (double Difference, double Se) Behind(ScoredModel model) => model.Loo.Against(ByLoo[0].Loo);

    /// <summary>From best to worst by a score of which less is better. Models without one are left out.</summary>
    private List<ScoredModel> By(Func<ScoredModel, double> score) =>
        [.. Models.Where(model => double.IsFinite(score(model))).OrderBy(score)];

    private static ScoredModel Score(Candidate candidate, Criterion criterion, LeastSquaresSettings settings)
    {
        var study = candidate.Study with { Series = [.. InOrder(candidate.Study)] };
        var likelihood = StudyTarget.LikelihoodOf(study);
        var draws = candidate.Draws.Thinned(Math.Clamp(MaxTerms / likelihood.OutputCount, MinDraws, MaxDraws));
        var (terms, rows) = (
            likelihood.SolveAll(draws.Inputs(study.Unknowns), draws.Count, settings.Workers),
            likelihood.OutputCount
        );
        if (!Array.TrueForAll(terms, double.IsFinite))
        {
            throw new InputException(
                ErrorCode.RunNotComparable,
                new(candidate.Name),
                "Some of this run's draws cannot give its data, "
                    + "so the study in inputs/ is not the one that was fitted.",
                "Undo any edit in inputs/, or fit the edited study."
            );
        }

        var byRow = Enumerable
            .Range(0, rows)
            .Select(row => Enumerable.Range(0, draws.Count).Select(draw => terms[(draw * rows) + row]).ToArray());
        var labels = study.Series.SelectMany(series =>
            series.Rows.Select(row => study.Series.Count > 1 ? $"{series.Name} {row.Label}" : row.Label)
        );
        var fit = BestFit.Find(new(study, criterion), settings with { Posterior = draws });
        return new(
            candidate,
            fit,
            LeaveOneOut.Of(byRow, draws.Chains),
            [.. labels],
            SmoothedWeights.MaxReliableK(draws.Count)
        );
    }

    /// <summary>
    /// The series in an order that depends only on their data, so that the order of observe lines does not matter.
    /// </summary>
    private static IEnumerable<Series> InOrder(StudyDefinition study) =>
        study.Series.OrderBy(s => string.Join('\n', Cells(s)), StringComparer.Ordinal);

    private static IEnumerable<string> Cells(Series series) =>
        series.Rows.Zip(series.Values, (row, value) => $"{(Expr)value} in {row.Label}");

    private static void RequireSameData(Candidate first, Candidate other)
    {
        var (mine, theirs) = (
            InOrder(first.Study).SelectMany(Cells).ToList(),
            InOrder(other.Study).SelectMany(Cells).ToList()
        );
        if (theirs.Count == 0)
        {
            throw new InputException(
                ErrorCode.RunNotComparable,
                new(other.Name),
                "This run observes no data, so it cannot be ranked.",
                "Leave it out."
            );
        }

        if (!mine.SequenceEqual(theirs))
        {
            var (a, b) = mine.Zip(theirs).FirstOrDefault(pair => pair.First != pair.Second);
            throw new InputException(
                ErrorCode.DifferentData,
                new(other.Name),
                $"This run was not fitted to the same data as {first.Name}: "
                    + (
                        mine.Count != theirs.Count
                            ? $"it has {theirs.Count} observations, not {mine.Count}."
                            : $"it has {b} where that has {a}."
                    ),
                "AIC, BIC and leave-one-out rank only models of the same observations. "
                    + "Fit the same rows, or compare each run by itself."
            );
        }
    }
}
