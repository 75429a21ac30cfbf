using HepBayes.Statistics;

namespace HepBayes.Benchmarks.Peers;

/// <summary>A contender's trials whose posterior matched the reference, and what was wrong with the others.</summary>
internal sealed record Standing(
    Contender Contender,
    string Name,
    IReadOnlyList<Trial> Counted,
    IReadOnlyList<string> Faults
)
{
    public double Rate => Median(trial => trial.Rate);

    public static Standing Measure(Contender contender, Bench bench, int seeds)
    {
        var name = contender.Prepare(bench);
        var reference = contender.Problem.Reference();
        var (counted, faults) = (new List<Trial>(), new List<string>());
        for (var seed = 1; seed <= seeds; seed++)
        {
            var trial = contender.Run(bench, seed);
            Console.Error.WriteLine(
                $"{contender.Problem.Name}, {name}, seed {seed}: ESS {trial.Ess:F0} in {trial.Timing.Seconds:F2} s"
            );

            // The peers report the unknowns and R0, but not R0's components.
            bool IsDue(string quantity) =>
                contender is HepBayesContender || !quantity.StartsWith("R_", StringComparison.Ordinal);
            var comparable = reference with
            {
                Quantiles = [.. reference.Quantiles.Where(quantile => IsDue(quantile.Quantity))],
            };
            if (comparable.Misses(trial.Draws, trial.Chains).FirstOrDefault() is { } miss)
            {
                faults.Add($"{name} on {contender.Problem.Name}, seed {seed}, is not counted: {miss}.");
            }
            else
            {
                counted.Add(trial);
            }
        }

        return new(contender, name, counted, faults);
    }

    public double Median(Func<Trial, double> figure) => Quantiles.Of([.. Counted.Select(figure)], 0.5)[0];
}
