using System.Text;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Solving;
using static System.FormattableString;

namespace HepBayes.Benchmarks.Jobs;

/// <summary>
/// The unknown-carrier model in age groups of seven states, with ageing and partly assortative mixing, and yearly
/// counts for each group simulated at the paper's values. The first ten unknowns are those of china-hbv; any more
/// multiply one group's rate.
/// </summary>
internal static class AgeGroups
{
    private const int Years = 11;

    private static readonly string[] States = ["S", "L", "I1", "I2", "C1", "C2", "V"];
    private static readonly string[] Initial = ["s0", "l0", "i0", "5.2029e-4", "0.0616", "0.0293", "0.3947"];
    private static readonly string[] Multipliers =
    [
        "contact",
        "vaccination",
        "diagnosis",
        "chronic",
        "reporting",
        "susceptible",
        "carriers",
        "waning",
    ];

    private const string Shared = """
        param beta1 = 5.3959
        param beta2 = 1.5906
        param sigma1 = 1.6015
        param gamma3 = 0.2539
        param q1 = 0.3759
        param alpha = 0.093936
        param s0 = 0.032997
        param l0 = 7.1146e-4
        param i0 = 3.2929e-4
        beta1 ~ uniform(0.95, 20.49)
        beta2 ~ uniform(0.95, 20.49)
        sigma1 ~ uniform(0, 3)
        gamma3 ~ uniform(0, 1)
        q1 ~ uniform(0, 1)
        alpha ~ uniform(0, 1)
        s0 ~ uniform(0, 1)
        l0 ~ uniform(0, 1)
        i0 ~ uniform(0, 1)
        param noise = 0.05
        noise ~ normal(0, 0.1) in (0, inf)
        require beta1 >= beta2
        require s0 + l0 + i0 <= 0.5138
        start 0
        flow: -> S_0 = 0.0121 * 0.145
        flow: -> V_0 = 0.0121 * 0.855
        component R_unknown: by unknown
        component R_known: by known

        """;

    /// <summary>Writes the study and its counts, and returns the study's path.</summary>
    public static string Write(Scratch scratch, int groups, int unknowns)
    {
        int[] all = [.. Enumerable.Range(0, groups)];
        var text = new StringBuilder(Shared).AppendJoin("", all.Select(g => Group(g, groups)));
        text.Append(
            $"let unknown_all = {string.Join(" + ", all.Select(g => $"unknown_{g}"))}\n"
                + $"let known_all = {string.Join(" + ", all.Select(g => $"known_{g}"))}\n"
        );
        text.AppendJoin(
            "",
            Multipliers.SelectMany(_ => all, (name, g) => $"{name}_{g} ~ lognormal(0, 0.3)\n").Take(unknowns - 10)
        );

        var model = StudyLoader.Load(SourceFile.FromText(text.ToString(), "ages.hb")).Model;
        var means = new Simulator(
            model,
            [],
            [
                Readout.At(
                    [.. all.Select(g => model.Names[$"expected_{g}"])],
                    Enumerable.Range(1, Years).Select(year => (double)year)
                ),
            ]
        ).SolveOne();
        var (random, name) = (new RandomStream(1), $"ages-{groups}-{unknowns}");
        var rows = means
            .Select(mean => Invariant($"{mean * Math.Exp(0.05 * random.NextNormal()):F0}"))
            .Chunk(groups)
            .Select((row, year) => $"{year + 1},{string.Join(',', row)}\n");
        scratch.Write(name + ".csv", $"year,{string.Join(',', all.Select(g => $"cases_{g}"))}\n{string.Concat(rows)}");
        text.Append($"data \"{name}.csv\" by year\n")
            .AppendJoin("", all.Select(g => $"observe cases_{g} ~ lognormal(log(expected_{g}), noise)\n"));
        return scratch.Write(name + ".hb", text.ToString());
    }

    private static string Group(int g, int groups) =>
        string.Concat(Multipliers.Select(name => $"param {name}_{g} = 1\n"))
        + string.Concat(
            States.Zip(Initial, (s, value) =>
                $"state {s}_{g} = "
                + $"{(s == "S" ? $"susceptible_{g} * " : s == "C1" ? $"carriers_{g} * " : "")}{value} / "
                + $"{groups}\nflow: {s}_{g} -> = 0.00693 * {s}_{g}\n"
                + (g + 1 < groups ? $"flow: {s}_{g} -> {s}_{g + 1} = {groups} / 80 * {s}_{g}\n" : "")
            )
        )
        + $"""
            infected L_{g}, I1_{g}, I2_{g}, C1_{g}, C2_{g}
            let unknown_{g} = I1_{g} + 0.16 * C1_{g}
            let known_{g} = I2_{g} + 0.16 * C2_{g}
            let expected_{g} = 1284530000 * reporting_{g} * I2_{g}
            infection unknown: S_{g} -> L_{g} = contact_{g} * beta1 * S_{g} * (0.7 * unknown_all + 0.3 * {groups} * unknown_{g})
            infection known: S_{g} -> L_{g} = contact_{g} * beta2 * S_{g} * (0.7 * known_all + 0.3 * {groups} * known_{g})
            flow: S_{g} -> V_{g} = vaccination_{g} * gamma3 * S_{g}
            flow: V_{g} -> S_{g} = waning_{g} * 0.1 * V_{g}
            flow: L_{g} -> I1_{g} = sigma1 * L_{g}
            flow: L_{g} -> I2_{g} = (6 - sigma1) * L_{g}
            flow: I1_{g} -> C1_{g} = 4 * q1 * I1_{g}
            flow: I1_{g} -> = 4 * (1 - q1) * I1_{g}
            flow: I2_{g} -> C2_{g} = 0.354 * chronic_{g} * I2_{g}
            flow: I2_{g} -> = (4 - 0.354 * chronic_{g}) * I2_{g}
            flow: C1_{g} -> C2_{g} = diagnosis_{g} * alpha * C1_{g}
            flow: C1_{g} -> = 0.002 * C1_{g}
            flow: C2_{g} -> = 0.027 * C2_{g}

            """;
}
