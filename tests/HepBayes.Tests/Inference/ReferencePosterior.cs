using System.Globalization;
using System.Text.Json;
using HepBayes.Statistics;

namespace HepBayes.Tests.Inference;

/// <summary>
/// A reference says that this share of a quantity's posterior lies below the value, which is rounded by up to the
/// slack.
/// </summary>
internal sealed record ReferenceQuantile(string Quantity, double Probability, double Value, double Slack);

/// <summary>
/// Quantiles of a posterior that were computed by other software unless their source is given, from about
/// <paramref name="Ess"/> effective draws.
/// </summary>
internal sealed record ReferencePosterior(IReadOnlyList<ReferenceQuantile> Quantiles, double Ess)
{
    /// <summary>
    /// Standard errors. A few hundred comparisons are made in all, so chance alone passes this about once in 300 runs.
    /// </summary>
    private const double Allowed = 4.5;

    /// <summary>
    /// The built-in studies' references do not state their Monte Carlo error; they are taken to be as good as a default
    /// fit.
    /// </summary>
    private const double AssumedEss = 2000;

    public static ReferencePosterior ChinaHbv =>
        Parse(
                "R0 1.425 0.548 3.34",
                "R_I1 0.161 0.008 0.53",
                "R_I1C1 0.091 0.002 1.14",
                "R_I1C1C2 0.487 0.013 2.05",
                "R_I2 0.215 0.070 0.289",
                "R_I2C2 0.359 0.116 0.482",
                "R_unknown 0.869 0.047 2.89",
                "R_known 0.573 0.186 0.771",
                "beta1 6.91 2.54 12.9",
                "beta2 4.04 1.14 8.98",
                "sigma1 2.02 0.147 2.96",
                "gamma3 0.505 0.167 0.873",
                "q1 0.387 0.016 0.960",
                "alpha 0.291 0.042 0.958",
                "init_S 0.0052 0.0002 0.026",
                "init_L 0.0017 0.00008 0.0059",
                "init_I1 0.030 0.0012 0.23",
                "noise 0.056 0.034 0.104"
            )
            .And("R0", 0.24, "1.000");

    /// <summary>
    /// R0 in china-hcv given that it is below 1.04, the reference's upper quartile. The reference cannot be used whole:
    /// it gives the arm beyond 2 too little weight, as importance sampling shows.
    /// </summary>
    public static ReferencePosterior ChinaHcvRidge =>
        new ReferencePosterior([], 0.75 * AssumedEss)
            .And("R0", 0.025 / 0.75, "0.977")
            .And("R0", 0.25 / 0.75, "0.995")
            .And("R0", 0.35 / 0.75, "1.000")
            .And("R0", 0.5 / 0.75, "1.007");

    /// <summary>
    /// china-hcv on the counts of 2014. This is not an outside reference: it comes from 113 million proposals of an
    /// earlier HepBayes sampler, with constrained leapfrog steps and no atlas. It checks today's moves, but shares the
    /// model, the solver and the diagnostics.
    /// </summary>
    public static ReferencePosterior ChinaHcv2014 =>
        Parse(
            "R0 1.84 0.981 4.10",
            "noise 0.0260 0.0130 0.0607",
            "gamma 0.000491 0.0000385 0.0312",
            "alpha 0.0502 0.00625 0.479"
        );

    public static ReferencePosterior OfStudy(string name) =>
        name switch
        {
            "china-hbv" => ChinaHbv,
            "xinjiang-hbv" => Parse("R0 1.20 0.99 1.46", "beta2 0.0855 0.0709 0.104", "noise 0.249 0.158 0.443"),
            "xinjiang-hbv-delay" => Parse(
                "R0 0.72 0.37 1.45",
                "beta2 0.0656 0.034 0.131",
                "init_S 0.341 0.150 0.583",
                "init_C 0.099 0.056 0.147",
                "noise 0.065 0.042 0.114"
            ),
            "gansu-hbv" => Parse(
                "R0 1.63 0.96 2.60",
                "beta 2.14 1.26 3.41",
                "init_A 0.00198 0.00154 0.00257",
                "reported_2012 0.549 0.40 0.76",
                "reported_later 0.199 0.148 0.267",
                "noise 0.119 0.073 0.205"
            ),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };

    /// <summary>Reads q2.5, q50 and q97.5 of each quantity in one section of a reference.json.</summary>
    public static ReferencePosterior Read(string path, string section, double ess)
    {
        using var document = JsonDocument.Parse(File.ReadAllText(path));
        string Line(JsonProperty quantity) =>
            string.Join(
                ' ',
                [
                    quantity.Name,
                    .. new[] { "q50", "q2.5", "q97.5" }.Select(key => quantity.Value.GetProperty(key).GetRawText()),
                ]
            );
        return Parse([.. document.RootElement.GetProperty(section).EnumerateObject().Select(Line)]) with { Ess = ess };
    }

    /// <summary>
    /// The quantiles that the draws miss by more than rounding and the Monte Carlo error of both sides, in words.
    /// </summary>
    public IEnumerable<string> Misses(IReadOnlyDictionary<string, double[]> draws, int chains)
    {
        foreach (var quantity in Quantiles.GroupBy(quantile => quantile.Quantity))
        {
            var values = draws[quantity.Key];
            var ess = Summary.Of(quantity.Key, values, chains).Ess;
            double Below(double limit) => (double)values.Count(value => value <= limit) / values.Length;
            foreach (var (name, probability, value, slack) in quantity)
            {
                var error = Math.Sqrt(probability * (1 - probability) * ((1 / ess) + (1 / Ess)));
                if (
                    !(
                        Below(value - slack) - (Allowed * error) <= probability
                        && probability <= Below(value + slack) + (Allowed * error)
                    )
                )
                {
                    yield return FormattableString.Invariant(
                        $"{Below(value):P1} of {name} is below {value:G4}, not {probability:P1}"
                    );
                }
            }
        }
    }

    /// <summary>
    /// Each line is a name, the median, and the 2.5% and 97.5% points, with as many digits as are known.
    /// </summary>
    private static ReferencePosterior Parse(params string[] lines) =>
        lines
            .Select(line => line.Split(' '))
            .Aggregate(new ReferencePosterior([], AssumedEss), (all, words) =>
                all.And(words[0], 0.5, words[1]).And(words[0], 0.025, words[2]).And(words[0], 0.975, words[3])
            );

    private ReferencePosterior And(string quantity, double probability, string value)
    {
        var number = decimal.Parse(value, CultureInfo.InvariantCulture);
        return this with
        {
            Quantiles = [.. Quantiles, new(quantity, probability, (double)number, 0.5 * Math.Pow(10, -number.Scale))],
        };
    }
}
