using System.Text.Json.Nodes;

namespace HepBayes.Runs.Batching;

/// <summary>How one run of a batch ended: its line of the combined table. A figure that it lacks is NaN.</summary>
/// <param name="Reason">Why it has not converged; null if it has.</param>
internal sealed record BatchRow(string Verdict, string? Reason)
{
    public const string Converged = "converged",
        NotConverged = "not converged",
        Unfinished = "unfinished",
        Failed = "failed";

    public static string[] FigureNames { get; } =
    ["R0", "R0_q2.5", "R0_q97.5", "P(R0>1)", "least_squares_R0", "published_R0", "min_ess", "max_rhat"];

    public IReadOnlyList<double> Figures { get; init; } = Array.ConvertAll(FigureNames, _ => double.NaN);

    public IReadOnlyList<string> Warnings { get; init; } = [];

    /// <summary>Each quantity's row of summary.csv, without its name.</summary>
    public IReadOnlyList<(string Name, double[] Figures)> Summary { get; init; } = [];

    public double this[string figure] => Figures[Array.IndexOf(FigureNames, figure)];

    public static BatchRow Of(FinishedRun run)
    {
        const double None = double.NaN;
        var name = run.Study.Model.R0Name;
        var r0 = run.Study.Model.HasR0 ? run.SummaryOf(name) : null;
        var varying = run.Summaries.Where(s => s.Varies).ToList();
        return new(run.Outcome.Converged ? Converged : NotConverged, run.Outcome.Reason)
        {
            Figures =
            [
                r0?.Median ?? None,
                r0?.Q2_5 ?? None,
                r0?.Q97_5 ?? None,
                r0 is { Undefined: 0 } ? run.Draws[name].Average(value => value > 1 ? 1.0 : 0) : None,
                run.Outcome.LeastSquares.GetValueOrDefault(name, None),
                run.Study.Published.FirstOrDefault(figure => figure.Name == name)?.Value ?? None,
                varying.Select(s => s.Ess).DefaultIfEmpty(None).Min(),
                varying.Select(s => s.Rhat).DefaultIfEmpty(None).Max(),
            ],
            Warnings = run.Outcome.Warnings,
            Summary = [.. run.Summaries.Select(s => (s.Name, DrawsFile.Figures(s)))],
        };
    }

    public static BatchRow From(JsonObject json) =>
        new((string)json["verdict"]!, (string?)json["reason"])
        {
            Figures = Numbers(json, FigureNames),
            Warnings = RunOutcome.Texts(json["warnings"]!),
            Summary =
            [
                .. json["summary"]!
                    .AsObject()
                    .Select(entry => (entry.Key, Numbers(entry.Value!, DrawsFile.SummaryColumns[1..]))),
            ],
        };

    public JsonObject ToJson() =>
        JsonText.Map([
            ("verdict", Verdict),
            ("reason", Reason),
            .. FigureNames.Zip(Figures, (name, value) => (name, JsonText.Number(value))),
            ("warnings", JsonText.Array(Warnings)),
            (
                "summary",
                JsonText.Map(
                    Summary.Select(row =>
                        (row.Name, (JsonNode?)JsonText.Map(DrawsFile.SummaryColumns[1..], row.Figures))
                    )
                )
            ),
        ]);

    private static double[] Numbers(JsonNode json, string[] names) =>
        Array.ConvertAll(names, name => (double?)json[name] ?? double.NaN);
}
