using System.Text.Json.Nodes;
using HepBayes.Analysis;
using HepBayes.Analysis.Thresholds;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;
using HepBayes.Reproduction.Equilibria;

namespace HepBayes.Reporting.Views;

/// <summary>The disease-free and endemic states, and their stability.</summary>
/// <param name="record">Puts named estimates in the JSON under a key, with their intervals.</param>
internal sealed class EquilibriaView(
    R0OverDraws analysis,
    Findings findings,
    Action<string, IEnumerable<(string Name, Estimated Value)>?> record
)
{
    private const int RootsShown = 8;

    private string Condition => analysis.HasChangingRates ? "If the rates stayed as they are at the start, the" : "The";

    private string WhichDraw => analysis.FromDraws ? $", for the draw with the median {analysis.Names[0]}." : ".";

    public void Add()
    {
        var free = EquilibriumSummary.Of(analysis, point => point.DiseaseFree)!;
        var endemic = EquilibriumSummary.Of(analysis, point => point.Endemic);
        AddStates(free, endemic);
        findings.Json["stability"] = new JsonObject
        {
            ["disease_free"] = FloquetSummary.Of(analysis) is { } floquet
                ? Floquet(floquet)
                : Stability("disease-free", free),
            ["endemic"] = Stability("endemic", endemic),
        };
        if (analysis.IsPeriodic)
        {
            findings.Say("With seasons or pulses there is no endemic equilibrium. hepbayes simulate shows the cycle.");
        }
        else if (endemic is null)
        {
            findings.Say(
                "No endemic equilibrium was found."
                    + (
                        analysis.MayGrowApart && analysis.Typical.R0[0] > 1
                            ? " Separate populations have none in common if infection makes them grow at different "
                                + "rates. Analyse each one alone."
                            : ""
                    )
            );
        }
        else if (endemic.Share < 1)
        {
            var share = Numerals.Percent(endemic.Share);
            findings.Say($"An endemic equilibrium exists for {share} of draws, and its figures are for those.");
        }

        AddAllEndemicStates();
        AddEigenvalues();
    }

    private static JsonObject Json(StabilitySummary stability, Spectrum? spectrum) =>
        new()
        {
            ["stable"] = stability.IsStable,
            ["share_stable"] = stability.ShareStable,
            ["rightmost"] = JsonText.Number(stability.Rightmost.Median),
            ["neutral"] = spectrum?.Neutral ?? 0,
            ["eigenvalues"] = JsonText.Array(
                (spectrum?.Roots ?? []).Select(JsonNode? (root) => JsonText.Array([root.Real, root.Imaginary]))
            ),
        };

    private static string Verdict(double shareStable) =>
        shareStable switch
        {
            1 => "is locally stable",
            0 => "is unstable",
            _ => $"is locally stable for {Numerals.Percent(shareStable)} of draws",
        };

    /// <summary>
    /// The roots that decide stability may be a thousand times smaller than the rest, and then get a panel of their
    /// own.
    /// </summary>
    private static Chart Eigenvalues(EigenvalueSet[] sets)
    {
        var near =
            10 * sets.SelectMany(set => set.Values.Take(1)).Select(root => root.Magnitude).DefaultIfEmpty().Max();
        EigenvalueSet[] slow =
        [
            .. sets.Select(set => set with { Values = [.. set.Values.Where(root => root.Magnitude <= near)] }),
        ];
        return slow.Sum(set => set.Values.Count) == sets.Sum(set => set.Values.Count)
            ? new EigenvalueChart(sets)
            : new GridChart(
                [new EigenvalueChart(sets) { Title = "All" }, new EigenvalueChart(slow) { Title = "Near zero" }],
                2
            );
    }

    private void AddStates(EquilibriumSummary free, EquilibriumSummary? endemic)
    {
        record("disease_free", free.States);
        record("endemic", endemic?.States);
        var columns = new[] { free, endemic }.Select(equilibrium => equilibrium?.Totals ?? []).ToList();
        findings.Table(
            ["State", "Disease-free", "Endemic"],
            analysis
                .Model.States.Select(s => s.Element?.Array ?? s.Name)
                .Distinct()
                .Select(
                    string[] (name) =>
                        [name, .. columns.Select(totals => totals.GetValueOrDefault(name)?.Text() ?? Numerals.Missing)]
                ),
            analysis.Model.Groups.Count > 0 ? "Each state is the sum of its cells. The JSON has every cell." : ""
        );
    }

    private void AddAllEndemicStates()
    {
        var all = analysis.Typical.EndemicStates;
        findings.Json["bistable"] = analysis.IsBistable;
        findings.Json["share_bistable"] = analysis.ShareBistable;
        findings.Json["endemic_states"] = JsonText.Array(
            all.Select(
                JsonNode? (state) =>
                    new JsonObject
                    {
                        ["states"] = JsonText.Map(state.States.Keys, state.States.Values),
                        ["stable"] = state.Spectrum?.IsStable,
                        ["rightmost"] = JsonText.Number(state.Spectrum?.Rightmost ?? double.NaN),
                    }
            )
        );
        if (all.Count > 1)
        {
            string Heading(Equilibrium state, int i) =>
                $"{i + 1}"
                + state.Spectrum?.IsStable switch
                {
                    true => ", stable",
                    false => ", unstable",
                    null => "",
                };
            findings.Table(
                ["State", .. all.Select(Heading)],
                all[0]
                    .States.Keys.Select(
                        string[] (name) => [name, .. all.Select(state => Numerals.Of(state.States[name], 6))]
                    ),
                $"All {all.Count} endemic equilibria that were found{WhichDraw}"
            );
        }

        if (!analysis.FollowsBranches && !analysis.IsPeriodic)
        {
            findings.Say("The model is too large for continuation, so other endemic equilibria may have been missed.");
        }

        if (!analysis.HasEigenvalues)
        {
            findings.Say(
                "The model is too large for eigenvalues, so whether an equilibrium is stable is not known. "
                    + $"{analysis.Names[0]} says only whether a rare infection grows."
            );
        }
    }

    private void AddEigenvalues()
    {
        (string Label, Equilibrium? At)[] states =
        [
            ("Disease-free", analysis.Typical.DiseaseFree),
            ("Endemic", analysis.Typical.Endemic),
        ];
        EigenvalueSet[] sets =
        [
            .. states
                .Where(set => set.At?.Spectrum is not null)
                .Select(set => new EigenvalueSet(set.Label, set.At!.Spectrum!.Roots)),
        ];
        if (sets.Length > 0)
        {
            findings.Figure("eigenvalues", "Growth rates of small disturbances" + WhichDraw, () => Eigenvalues(sets));
        }
    }

    private JsonObject Floquet(FloquetSummary floquet)
    {
        findings.Say(
            $"{Condition} disease-free state {Verdict(floquet.Stability.ShareStable)} over the period. Its Floquet "
                + "multiplier, the factor by which a rare infection changes in one period, is "
                + $"{floquet.Multiplier.Text(4)}."
        );
        var json = Json(floquet.Stability, null);
        json["floquet_multiplier"] = JsonText.Number(floquet.Multiplier.Median);
        json["period"] = JsonText.Number(floquet.Period.Median);
        return json;
    }

    private JsonObject? Stability(string which, EquilibriumSummary? equilibrium)
    {
        if (equilibrium is not { Spectrum: { } spectrum, Stability: var stability })
        {
            return null;
        }

        var roots = spectrum
            .Roots.Where(root => root.Imaginary >= 0)
            .Take(RootsShown)
            .Select(root =>
                Numerals.Of(root.Real, 4)
                + (root.Imaginary > 1e-9 * root.Magnitude ? $" ± {Numerals.Of(root.Imaginary, 4)}i" : "")
            );
        var neutral =
            spectrum.Neutral > 0
                ? $", apart from {spectrum.Neutral} neutral direction(s) such as a conserved total"
                : "";
        var kind = analysis.HasDelays
            ? "The rightmost roots of its characteristic equation"
            : "Its eigenvalues, rightmost first";
        var rates = analysis.FromDraws
            ? $"Its largest growth rate is {stability.Rightmost.Text()}."
            : $"{kind}: {string.Join(", ", roots)}.";
        findings.Say($"{Condition} {which} equilibrium {Verdict(stability.ShareStable)}{neutral}. {rates}");
        return Json(stability, spectrum);
    }
}
