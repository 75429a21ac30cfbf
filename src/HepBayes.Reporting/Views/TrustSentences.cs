using HepBayes.Analysis.Trust;

namespace HepBayes.Reporting.Views;

/// <summary>
/// The checks of trust in plain words: one short paragraph each for the unknowns, ridges, the priors and the rows.
/// </summary>
internal static class TrustSentences
{
    private const int MaxLinesApart = 12;

    private const int RidgesNamed = 3,
        RowsNamed = 6,
        SeriesNamed = 4;

    public static List<string> Of(TrustResult trust) =>
        [
            .. new[] { Unknowns(trust), Ridges(trust), Priors(trust), Rows(trust) }.Where(sentence =>
                sentence.Length > 0
            ),
        ];

    public static string Unknowns(TrustResult trust)
    {
        string Say(Learned verdict, Func<string, bool, string> sentence) =>
            trust.Unknowns.Where(unknown => unknown.Verdict == verdict).Select(unknown => unknown.Name).ToList()
                is { Count: > 0 } names
                ? sentence(Wording.List(Folding.Names(names)), names.Count == 1)
                : "";
        return trust.Unknowns.Count == 0
            ? "The require lines reject nearly every draw from the priors, "
                + "so the posterior could not be compared with the prior."
            : Join(
                Say(Learned.Determined, (names, _) => $"The data determine {names}."),
                Say(Learned.AtLowerBound, (names, _) =>
                    $"The data give only an upper limit for {names} (against the prior's lower bound)."
                ),
                Say(Learned.AtUpperBound, (names, _) =>
                    $"The data give only a lower limit for {names} (against the prior's upper bound)."
                ),
                Say(Learned.OnRidge, (names, _) =>
                    $"The data do not determine {names} separately, only in combination."
                ),
                Say(Learned.InPriorTail, (names, _) =>
                    $"The data push {names} into the prior's tail, so prior and data may conflict."
                ),
                Say(Learned.Weakly, (names, _) => $"The data say little about {names}."),
                Say(Learned.ReturnsPrior, (names, one) =>
                    one
                        ? $"{names} is not learned: it returns its prior."
                        : $"{names} are not learned: each returns its prior."
                )
            );
    }

    public static string Ridges(TrustResult trust) =>
        trust.Ridges.Count == 0
            ? ""
            : Join([
                .. trust
                    .Ridges.Take(RidgesNamed)
                    .Select(ridge =>
                        $"{Members(trust, ridge)} trade off along a ridge (correlation "
                        + $"{Numerals.Fixed(ridge.Correlation, 2)})."
                    ),
                trust.Ridges.Count > RidgesNamed ? $"There are {trust.Ridges.Count} ridges in all." : "",
            ]);

    public static string Members(TrustResult trust, Ridge ridge) =>
        Wording.List(Folding.Names(ridge.Members.Select(member => trust.Study.Priors[member].Name)));

    public static string Priors(TrustResult trust)
    {
        var r0 = trust.Study.Model.R0Name;
        var matter = trust.Influences.Where(one => one.Matters).OrderByDescending(one => Math.Abs(one.Tilt)).ToList();
        if (matter.Count == 0)
        {
            return trust.Influences.Count == 0
                ? ""
                : $"{r0} hardly depends on any one prior: tilting or power-scaling it changes little.";
        }

        string Names(bool initial) =>
            Wording.List(
                Folding.Names(
                    matter.Where(one => one.Prior.Parameter.IsInitial == initial).Select(one => one.Prior.Name)
                )
            );
        string[] groups =
        [
            Names(initial: false),
            Names(initial: true) is { Length: > 0 } states ? $"the initial state ({states})" : "",
        ];
        var most = matter[0];
        var evidence =
            Math.Abs(most.Tilt) >= PriorInfluence.TiltLimit
                ? $"Tilting the prior of {most.Prior.Name} down or up moves the median of {r0} to "
                    + $"{Numerals.Of(most.LeaningLow)} "
                    + $"or {Numerals.Of(most.LeaningHigh)}."
                : $"Power-scaling the prior of {most.Prior.Name} gives a sensitivity of "
                    + $"{Numerals.Of(most.PowerScaling, 2)}.";
        var named = string.Join(", and for ", groups.Where(group => group.Length > 0));
        return $"{r0} rests on the prior{(matter.Count == 1 ? "" : "s")} for {named}. {evidence}";
    }

    /// <summary>Among many observe lines a few miss by chance, so those are judged together, as cells are.</summary>
    public static string Rows(TrustResult trust)
    {
        var lines = PredictiveView.ByLine(trust.Checks).ToList();
        List<List<PredictiveCheck>> judged = lines.Count > MaxLinesApart ? [trust.Checks.ToList()] : lines;
        var poor = judged
            .Select(cells => (Check: PredictiveCheck.Pooled(cells), Cells: cells))
            .Where(line => line.Check.Misses.Count > 0 || line.Check.HasRuns)
            .OrderByDescending(line => line.Check.MissesTooMany)
            .ToList();
        return trust.Checks.Count == 0 ? ""
            : poor.Count == 0 ? "The model misses no row: each lies inside its 95% predictive interval."
            : Join([
                .. poor.Take(SeriesNamed).Select(line => Rows(line.Check, line.Cells)),
                poor.Count > SeriesNamed ? $"{poor.Count} series in all have misses." : "",
            ]);
    }

    private static string Rows(PredictiveCheck check, List<PredictiveCheck> cells)
    {
        var (misses, lines) = (check.Misses, cells.DistinctBy(cell => cell.Series.ArrayName).Count());
        var name = lines > 1 ? $"the {lines} series" : check.Series.ArrayName;
        string Of(CheckedRow miss) =>
            lines > 1 ? $" of {cells.First(cell => cell.Rows.Contains(miss)).Series.ArrayName}" : "";
        var oneSided = Wording.List(cells.Where(cell => cell.HasRuns).Select(cell => cell.Series.Name), SeriesNamed);
        var named = Wording.List(
            misses.Select(miss => $"{miss.Row.FullLabel}{Of(miss)} (data {(miss.Below > 0.5 ? "above" : "below")})"),
            RowsNamed
        );
        return Join(
            misses.Count == 0
                ? ""
                : $"The model's 95% predictive interval misses {misses.Count} of {check.Rows.Count} rows of {name}, "
                    + $"{(check.MissesTooMany ? "more than" : "which")} chance can explain: {named}.",
            check.HasRuns
                ? $"The rows of {oneSided} stay on one side of the fitted curve for long runs, "
                    + "so its shape may be wrong."
                : ""
        );
    }

    private static string Join(params string[] sentences) =>
        string.Join(' ', sentences.Where(sentence => sentence.Length > 0));
}
