using System.Text.Json.Nodes;
using HepBayes.Analysis.Thresholds;
using HepBayes.Formats;
using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Views;

/// <summary>The disease-free and endemic states, and their stability.</summary>
/// <param name="record">Puts named estimates in the JSON under a key, with their intervals.</param>
internal sealed class EquilibriaView(
    R0Survey survey,
    Findings findings,
    Action<string, IEnumerable<(string Name, Estimated Value)>?> record
)
{
    private const int RootsShown = 8;

    private string Condition => survey.HasChangingRates ? "If the rates stayed as they are at the start, the" : "The";

    private string WhichDraw => survey.FromDraws ? $", for the draw with the median {survey.Names[0]}." : ".";

    public void Add()
    {
        var free = survey.Points.Select(point => point.DiseaseFree).ToList();
        var endemic = survey.Points.Select(point => point.Endemic).OfType<Equilibrium>().ToList();
        AddStates(States(free), States(endemic));
        findings.Json["stability"] = new JsonObject
        {
            ["disease_free"] = survey.Typical.Floquet is null
                ? Stability("disease-free", free, survey.Typical.DiseaseFree)
                : Floquet(),
            ["endemic"] =
                endemic.Count == 0 ? null : Stability("endemic", endemic, survey.Typical.Endemic ?? endemic[0]),
        };
        if (survey.IsPeriodic)
        {
            findings.Say("With seasons there is no endemic equilibrium. hepbayes simulate shows the cycle.");
        }
        else if (endemic.Count == 0)
        {
            findings.Say("No endemic equilibrium was found.");
        }
        else if (endemic.Count < survey.Points.Count)
        {
            var share = Numerals.Percent((double)endemic.Count / survey.Points.Count);
            findings.Say($"An endemic equilibrium exists for {share} of draws, and its figures are for those.");
        }

        AddAllEndemicStates();
        AddEigenvalues();
    }

    private static List<(string Name, Estimated Value)> States(List<Equilibrium> equilibria) =>
        [
            .. equilibria
                .SelectMany(e => e.States)
                .GroupBy(state => state.Key, state => state.Value)
                .Select(state => (state.Key, Estimated.Of(state))),
        ];

    private static string Verdict(double shareStable) =>
        shareStable switch
        {
            1 => "is locally stable",
            0 => "is unstable",
            _ => $"is locally stable for {Numerals.Percent(shareStable)} of draws",
        };

    /// <summary>The roots that decide stability may be a thousand times smaller than the rest, and then get a panel of their own.</summary>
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

    private void AddStates(List<(string Name, Estimated Value)> free, List<(string Name, Estimated Value)> endemic)
    {
        record("disease_free", free);
        record("endemic", endemic.Count == 0 ? null : endemic);
        string Cell(List<(string Name, Estimated Value)> states, string name) =>
            states.Find(state => state.Name == name).Value?.Text() ?? Numerals.Missing;
        findings.Table(
            ["State", "Disease-free", "Endemic"],
            survey.Model.States.Select(s => new[] { s.Name, Cell(free, s.Name), Cell(endemic, s.Name) })
        );
    }

    private void AddAllEndemicStates()
    {
        var all = survey.Typical.EndemicStates;
        findings.Json["bistable"] = survey.ShareBistable >= 0.5;
        findings.Json["share_bistable"] = survey.ShareBistable;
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

        if (!survey.FollowsBranches && !survey.IsPeriodic)
        {
            findings.Say("The model is too large for continuation, so other endemic equilibria may have been missed.");
        }
    }

    private void AddEigenvalues()
    {
        (string Label, Equilibrium? At)[] states =
        [
            ("Disease-free", survey.Typical.DiseaseFree),
            ("Endemic", survey.Typical.Endemic),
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

    private JsonObject Floquet()
    {
        var all = survey.Points.Select(point => point.Floquet).OfType<Floquet>().ToList();
        var stable = survey.ShareBelowOne;
        var exponent = Estimated.Of(all.Select(floquet => floquet.Exponent));
        var multiplier = Estimated.Of(all.Select(floquet => floquet.Multiplier));
        findings.Say(
            $"{Condition} disease-free state {Verdict(stable)} over the seasons. Its Floquet multiplier, the factor by "
                + $"which a rare infection changes in one period, is {multiplier.Text(4)}."
        );
        return new()
        {
            ["stable"] = stable >= 0.5,
            ["share_stable"] = stable,
            ["rightmost"] = JsonText.Number(exponent.Median),
            ["neutral"] = 0,
            ["eigenvalues"] = new JsonArray(),
            ["floquet_multiplier"] = JsonText.Number(multiplier.Median),
            ["period"] = JsonText.Number(Estimated.Of(all.Select(floquet => floquet.Period)).Median),
        };
    }

    private JsonObject? Stability(string which, List<Equilibrium> all, Equilibrium typical)
    {
        if (typical.Spectrum is not { } spectrum)
        {
            return null;
        }

        var stable = all.Average(e => e.Spectrum?.IsStable == true ? 1.0 : 0);
        var rightmost = Estimated.Of(all.Select(e => e.Spectrum?.Rightmost ?? double.NaN));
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
        var kind = survey.HasDelays
            ? "The rightmost roots of its characteristic equation"
            : "Its eigenvalues, rightmost first";
        var rates = survey.FromDraws
            ? $"Its largest growth rate is {rightmost.Text()}."
            : $"{kind}: {string.Join(", ", roots)}.";
        findings.Say($"{Condition} {which} equilibrium {Verdict(stable)}{neutral}. {rates}");
        return new()
        {
            ["stable"] = stable >= 0.5,
            ["share_stable"] = stable,
            ["rightmost"] = JsonText.Number(rightmost.Median),
            ["neutral"] = spectrum.Neutral,
            ["eigenvalues"] = JsonText.Array(
                spectrum.Roots.Select(JsonNode? (root) => JsonText.Array([root.Real, root.Imaginary]))
            ),
        };
    }
}
