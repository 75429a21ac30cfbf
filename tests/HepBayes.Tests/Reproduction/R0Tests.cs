using HepBayes.Language;
using HepBayes.Reproduction;

namespace HepBayes.Tests.Reproduction;

public class R0Tests
{
    private const string Relapse = "param S = 1\nstate L = 0\nstate I = 0.01\ninfected L, I\nI' = 0.5*L - 1.02*I\n";
    private const string Sir =
        "param beta = 0.3\nparam gamma = 0.1\nstate S = 990\nstate I = 10\nstate R = 0\ninfected I\n";

    [Theory]
    [InlineData(Hb.Sir, 3)]
    [InlineData(Hb.Sir + "set R(0) = 500", 3)]
    [InlineData(Hb.Sir + "flow: R -> S = 0.01 * R", 3)]
    [InlineData(
        Hb.Sir + "flow: -> S = 0.02 * N\nflow: S -> = 0.02 * S\nflow: I -> = 0.02 * I\nflow: R -> = 0.02 * R",
        2.5
    )]
    [InlineData(
        Hb.Sir + "flow: -> S = 0.07 * N\nflow: S -> = 0.02 * S\nflow: I -> = 0.02 * I\nflow: R -> = 0.02 * R",
        0.3 / 0.17
    )]
    [InlineData(Hb.Sir + "flow: S -> = 0.02 * S\nflow: I -> = 0.02 * I\nflow: R -> = 0.02 * R", 2.5)]
    [InlineData(Sir + "let force = beta * I / 1000\ninfection: S -> I = force * S\nflow: I -> R = gamma * I", 3)]
    [InlineData(Sir + "S' = -beta * S * I / 1000\nI' = new(beta * S * I / 1000) - gamma * I\nR' = gamma * I", 3)]
    [InlineData(
        Sir
            + "let inc = beta * S * I / (S + I + R)\nS' = -inc\nI' = new(inc) - gamma * I\nR' = gamma * I\n"
            + "set R(0) = 100",
        3
    )]
    [InlineData(
        Sir + "state V = 1000\ninfection: S -> I = beta * S * I / (S + I + R + V)\nflow: I -> R = gamma * I",
        1.5
    )]
    [InlineData(
        Sir + "S' = 0.05 * S * (1 - S / 4000) - beta * S * I / 1000\nI' = new(beta * S * I / 1000) - gamma * I",
        12
    )]
    [InlineData(Sir + "disease_free S = 500\ninfection: S -> I = beta * S * I / 1000\nflow: I -> R = gamma * I", 1.5)]
    [InlineData(Sir + "start 2\ninfection: S -> I = beta * (1 + t) * S * I / 1000\nflow: I -> R = gamma * I", 9)]
    [InlineData(Relapse + "L' = new(13*S*I) - 2.52*L + 0.4*I", 2.742153)]
    [InlineData(Relapse + "L' = new(13*S*I) - 2.52*L + new(0.4*I)", 2.606598)]
    public void R0_equals_its_closed_form(string model, double expected) =>
        Hb.Near(expected, R0(Hb.Load(model))["R0"], 2e-7);

    [Fact]
    public void A_declared_R0_keeps_its_name() =>
        Assert.Equal(
            2,
            R0(
                Hb.Load(
                    "param R0 = 2\nparam gamma = 1\nstate T = 1\nstate I = 0.1\ninfected I\n"
                        + "I' = new(R0 * gamma * I * T) - gamma * I"
                )
            )["R0_ngm"],
            1e-12
        );

    [Fact]
    public void Each_closed_group_keeps_its_own_total()
    {
        var groups = string.Concat(
            new[] { (1, 100, 20), (2, 300, 0) }.Select(g =>
                $"state S{g.Item1} = {g.Item2 - g.Item3}\nstate I{g.Item1} = {g.Item3}\n"
                + $"infection c: S{g.Item1} -> I{g.Item1} = {g.Item1} * S{g.Item1} * (I1 + I2)\n"
                + $"flow: I{g.Item1} -> = I{g.Item1}\n"
            )
        );
        Assert.Equal(100 + (2 * 300), R0(Hb.Load(groups + "infected I1, I2"))["R0"], 1e-9);
    }

    [Fact]
    public void A_host_vector_cycle_gives_the_geometric_mean()
    {
        var r0 = R0(
            Hb.Load("state H = 1\nstate M = 1\ninfected H, M\nH' = new(8e6 * M) - H\nM' = new(2e-6 * H) - 4 * M")
        );
        Assert.Equal([2, 1, 1], r0.Values.Select(value => Math.Round(value, 9)));
    }

    /// <summary>
    /// Random networks with loops and several entries, against the eigenvalues of F / V from MathNet.
    /// </summary>
    [Fact]
    public void Pathways_add_up_to_the_spectral_radius()
    {
        var random = new Random(1);
        for (var round = 0; round < 25; round++)
        {
            var n = random.Next(2, 7);
            var (f, v) = (
                MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.Dense(n, n),
                MathNet.Numerics.LinearAlgebra.Matrix<double>.Build.DenseIdentity(n)
            );
            var lines = Enumerable
                .Range(0, n)
                .Select(i => $"state X{i} = 1\ninfected X{i}\nflow: X{i} -> = X{i}")
                .ToList();
            foreach (var (i, j) in Enumerable.Range(0, n * n).Select(k => Math.DivRem(k, n)))
            {
                var (rate, kind) = (random.Next(1, 30) / 10.0, i + j == 0 ? 0 : random.Next(5));
                if (kind == 0)
                {
                    f[i, j] += rate;
                    lines.Add(FormattableString.Invariant($"infection r{random.Next(2)}: -> X{i} = {rate} * X{j}"));
                }
                else if (kind < 3 && i != j)
                {
                    (v[i, j], v[j, j]) = (-rate, v[j, j] + rate);
                    lines.Add(FormattableString.Invariant($"flow: X{j} -> X{i} = {rate} * X{j}"));
                }
            }

            var r0 = R0(Hb.Load(string.Join('\n', lines)))
                .Where(r => !r.Key.Contains('['))
                .Select(r => r.Value)
                .ToList();
            Hb.Near((f * v.Inverse()).Evd().EigenValues.Max(root => root.Magnitude), r0[0], 1e-9);
            Hb.Near(r0[0], r0.Skip(1).Sum(), 1e-9);
        }
    }

    [Fact]
    public void Infected_births_marked_as_infection_still_add_up()
    {
        var text = File.ReadAllText(Repository.Path("src/models/seacr.hb"))
            .Replace("flow: -> C =", "infection births: -> C =");
        var r0 = R0(Hb.Load(text + "component R_births: by births\ncomponent R_contact: by contact"));
        Assert.All(new[] { r0["R_acute"] + r0["R_chronic"], r0["R_births"] + r0["R_contact"] }, sum =>
            Hb.Near(r0["R0"], sum, 1e-12)
        );
        Assert.InRange(r0["R0"], 1, R0(StudyLoader.Load("seacr"))["R0"] - 0.01);
    }

    [Theory]
    [InlineData(
        "unknown-carrier",
        "",
        "R0 1.300012 R_I1 0.175476 R_I1C1 0.410392 R_I1C1C2 0.334922 R_I2 0.142067 R_I2C2 0.237155 R_unknown "
            + "0.920790 R_known 0.379222"
    )]
    [InlineData("growing-population", "", "R0 1.133585")]
    [InlineData("growing-population", "beta2=0.07229", "R0 1.014445")]
    [InlineData("growing-population", "beta2=0.09025", "R0 1.266477")]
    [InlineData("incubation-delay", "", "R0 1.28911")]
    [InlineData("incubation-delay", "beta2=1", "R0 10.95889")]
    [InlineData("seacr", "", "R0 1.361788")]
    [InlineData("seacr", "beta=0.8", "R0 0.610281")]
    [InlineData(
        "hcv-treatment",
        "",
        "R0 1.770511 R01 0.668934 R02 1.005992 R03 0.0954584 R04 1.09827e-4 R05 1.58707e-6 R06 1.50284e-5"
    )]
    public void The_built_in_models_give_the_independently_computed_values(
        string model,
        string setting,
        string expected
    )
    {
        var r0 = R0(StudyLoader.Load(model, setting.Length > 0 ? [setting] : []));
        Assert.All(expected.Split(' ').Chunk(2), pair => Hb.Near(double.Parse(pair[1], null), r0[pair[0]], 4e-6));
    }

    [Theory]
    [InlineData(Sir + "flow: S -> I = beta * S * I", 302)]
    [InlineData(Sir + "infection: S -> I = beta * S * I\nflow: I -> R = I\nflow: -> S = 0.1 * S", 303)]
    [InlineData(Sir + "infection: S -> I = beta * S * I\nflow: I -> R = I\nflow: -> S = 5", 303)]
    [InlineData(Sir + "infection: S -> I = beta * S * I^0.7\nflow: I -> R = I", 305)]
    [InlineData(Sir + "infection: S -> I = beta * S * I", 305)]
    [InlineData(
        Sir + "infection: S -> I = beta * S * I\nflow: I -> = I\nstate E = 0\ninfected E\ncomponent X: from E",
        304
    )]
    public void A_model_without_an_R0_is_told_why(string model, int code) =>
        Assert.Equal(code, Assert.Throws<InputException>(() => R0(Hb.Load(model))).Problems[0].Code.Number);

    [Fact]
    public void The_effective_number_is_R0_times_the_susceptible_share()
    {
        var calculator = new NextGeneration(Hb.Load(Hb.Sir).Model, []).CreateCalculator();
        calculator.EvaluateOrExplain();
        Assert.Equal(3 * 0.4, calculator.Effective([], 5, [400, 350, 250]), 1e-12);
    }

    private static OrderedDictionary<string, double> R0(StudyDefinition study)
    {
        var plan = new NextGeneration(study.Model, []);
        return new(plan.Names.Zip(plan.CreateCalculator().EvaluateOrExplain(), KeyValuePair.Create));
    }
}
