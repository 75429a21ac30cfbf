using System.Text;
using HepBayes.Language;
using HepBayes.Reproduction;
using static System.FormattableString;

namespace HepBayes.Tests.Language;

public class GroupProperties
{
    private static readonly double[] Times = [0.5, 3];

    public static TheoryData<int> Seeds => [.. Enumerable.Range(1, 8)];

    [Theory]
    [MemberData(nameof(Seeds))]
    public void A_grouped_model_equals_its_expansion_by_hand(int seed)
    {
        var random = new Random(seed);
        var (ages, kinds) = (random.Next(2, 6), random.Next(1, 4));
        double[] Draw(int count) =>
            [.. Enumerable.Range(0, count).Select(_ => Math.Round(0.1 + random.NextDouble(), 3))];
        var (contacts, death, recovery, people) = (Draw(ages * ages), Draw(ages * kinds), Draw(kinds), Draw(ages));
        int[] edges = [.. Enumerable.Range(0, ages).Select(a => a * (a + seed))];
        var adult = random.Next(ages);
        var grouped = Hb.Load(
            $"""
            group kind = {string.Join(", ", Enumerable.Range(0, kinds).Select(k => $"k{k}"))}
            group age = {string.Join(", ", edges)}
            split by {(seed % 2 == 0 ? "age, kind" : "kind, age")}
            param M[age, from age] = {List(contacts)}
            param mu[age, kind] = {List(death)}
            param gamma[kind] = {List(recovery)}
            param people[age] = {List(people)}
            state S = people
            state I = 0.01 * people
            infected I
            let N = S + I
            infection: S -> I = S * mix(M, sum(I over kind) / sum(N over kind))
            flow: I -> S = gamma * I
            flow: I[age >= {edges[adult]}] -> S = 0.3 * I
            flow: S, I -> = mu * each
            flow: -> S[age = 0] = sum(mu * N over age)
            ageing age
            """
        );

        var hand = new StringBuilder();
        static string Sum(int count, Func<int, FormattableString> term) =>
            $"({string.Join(" + ", Enumerable.Range(0, count).Select(i => Invariant(term(i))))})";
        foreach (var (a, k) in Enumerable.Range(0, ages * kinds).Select(cell => Math.DivRem(cell, kinds)))
        {
            string Share(int b) => $"{Sum(kinds, j => $"I{b}_{j}")} / {Sum(kinds, j => $"S{b}_{j} + I{b}_{j}")}";
            var (s, i, mu) = ($"S{a}_{k}", $"I{a}_{k}", death[(a * kinds) + k]);
            hand.AppendLine(Invariant($"state {s} = {people[a]}\nstate {i} = {0.01 * people[a]}\ninfected {i}"));
            hand.AppendLine(
                $"infection: {s} -> {i} = {s} * {Sum(ages, b => $"{contacts[(a * ages) + b]} * {Share(b)}")}"
            );
            hand.AppendLine(Invariant($"flow: {i} -> {s} = {recovery[k] + (a >= adult ? 0.3 : 0)} * {i}"));
            foreach (var x in "SI")
            {
                hand.AppendLine(Invariant($"flow: {x}{a}_{k} -> S0_{k} = {mu} * {x}{a}_{k}"));
                hand.AppendLine(
                    a + 1 < ages ? $"flow: {x}{a}_{k} -> {x}{a + 1}_{k} = {x}{a}_{k} / {edges[a + 1] - edges[a]}" : ""
                );
            }
        }

        var expanded = Hb.Load(hand.ToString());
        var (age, kind) = (random.Next(ages), random.Next(kinds));
        AssertSame(Hb.Solve(expanded, $"I{age}_{kind}", Times), Hb.Solve(grouped, $"I[{edges[age]}, k{kind}]", Times));
        Hb.Near(R0(expanded), R0(grouped), 1e-7);
    }

    [Theory]
    [MemberData(nameof(Seeds))]
    public void Identical_groups_that_mix_evenly_change_neither_totals_nor_R0(int seed)
    {
        var random = new Random(seed);
        var (beta, gamma, bands) = (1 + (3 * random.NextDouble()), 0.2 + random.NextDouble(), random.Next(2, 9));
        var model = Invariant(
            $"""
            state S = 990 * share
            state E = 0
            state I = 10 * share
            state R = 0
            infected E, I
            infection: S -> E = {beta} * S * sum(I) / sum(S + E + I + R)
            flow: E -> I = 2 * E
            flow: I -> R = {gamma} * I
            flow: S, E, I, R -> = 0.1 * each
            flow: -> S = 100 * share

            """
        );
        var whole = Hb.Load(model + "param share = 1");
        var split = Hb.Load(
            model
                + $"group age = 1 to {bands}\ngroup sex = f, m\nsplit by age, sex\nlet share = age / sum(age) / 2\n"
                + (seed % 2 == 0 ? "ageing age" : "")
        );
        AssertSame(Hb.Solve(whole, "I", Times), Hb.Solve(split, "sum(I)", Times));
        Hb.Near(beta * 2 / 2.1 / (gamma + 0.1), R0(split), 1e-7);
    }

    private static string List(double[] values) => string.Join(", ", values.Select(value => Invariant($"{value}")));

    private static double R0(StudyDefinition study) =>
        new NextGeneration(study.Model, []).CreateCalculator().EvaluateOrExplain()[0];

    private static void AssertSame(double[] expected, double[] actual) =>
        Assert.All(expected.Zip(actual), pair => Hb.Near(pair.First, pair.Second, 2e-5));
}
