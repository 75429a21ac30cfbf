using System.Globalization;
using System.Text.Json.Nodes;
using HepBayes.Solving;

namespace HepBayes.Tests.Solving;

/// <summary>
/// Two problems of the PEtab benchmark collection, written as .hb text, against their published trajectories.
/// </summary>
public class OutsideProblemTests
{
    private const string Rahman = """
        let X = I1 + I2 + I3 + T1 + T2 + T3
        let prevalence = 100 * X / (S + X)
        let acute = infected_normal_transmission_rate_relative * I1 + I2 + infected_weak_transmission_rate_relative * I3
        let force = infected_moderate_transmission_rate * (acute + 0.04 * (T1 + T2 + T3)) / (S + X)
        let lambda = force * exp(-behavioural_change_rate * X)
        state S = 17940000
        state I1 = 16300
        state I2 = 9000
        state I3 = 11000
        state T1 = 0
        state T2 = 0
        state T3 = 0
        S' = 1032672 - lambda * S - 0.0288 * S
        I1' = lambda * S - (infected_normal_worsen_rate + 0.0888) * I1
        I2' = infected_normal_worsen_rate * I1 - (infected_moderate_worsen_rate + 0.1368) * I2
        I3' = infected_moderate_worsen_rate * I2 - (infected_weak_treatment_rate + 0.3108) * I3
        T1' = treated_moderate_improve_rate * T2 - 0.0408 * T1
        T2' = treated_weak_improve_rate * T3 - (treated_moderate_improve_rate + 0.0528) * T2
        T3' = infected_weak_treatment_rate * I3 - (treated_weak_improve_rate + 0.1752) * T3
        """;

    private const string Crauste = """
        state N = 8090
        state E = 0
        state L = 0
        state M = 0
        state P = 1
        N' = -mu_N * N - delta_NE * N * P
        E' = delta_NE * N * P + rho_E * E * P - mu_EE * E^2 - delta_EL * E
        L' = delta_EL * E - mu_LL * L^2 - mu_LE * E * L - delta_LM * L
        M' = delta_LM * L
        P' = rho_P * P^2 - mu_PE * E * P - mu_PL * L * P - mu_P * P
        """;

    [Theory]
    [InlineData("petab_rahman", Rahman, 1e-6, -21.153490)]
    [InlineData("petab_crauste", Crauste, 1e-4, -190.96522)]
    public void The_trajectory_and_log_likelihood_are_the_published_ones(
        string name,
        string equations,
        double tolerance,
        double logLikelihood
    )
    {
        var folder = Needs.Reference("outside/" + name);
        var nominal = JsonNode
            .Parse(File.ReadAllText(Path.Combine(folder, "reference.json")))["published"]["parameters"]
            .AsObject();
        var trajectory = File.ReadLines(Path.Combine(folder, "trajectory.csv"))
            .Skip(1)
            .Select(line => line.Split(','))
            .GroupBy(row => row[1])
            .ToList();
        var study = Hb.Load(
            string.Join(
                '\n',
                [
                    equations,
                    "start 0",
                    .. nominal.Select(p => $"param {p.Key} = {p.Value["nominal"]}"),
                    .. trajectory.Select(s =>
                        $"data \"{Path.Combine(folder, "data.csv")}\" by time where observable = \"{s.Key}\"\n"
                        + $"observe value ~ normal({s.Key}, sd)"
                    ),
                ]
            )
        );

        foreach (var series in trajectory)
        {
            var solved = Hb.Solve(study, series.Key, [.. series.Select(row => Number(row[0]))], SolverOptions.Tight);
            Assert.All(series.Zip(solved), p => Hb.Near(Number(p.First[2]), p.Second, tolerance));
        }

        Assert.Equal(logLikelihood, Hb.LogLikelihoods(study, SolverOptions.Tight).Sum(), 0.01);
    }

    private static double Number(string text) => double.Parse(text, CultureInfo.InvariantCulture);
}
