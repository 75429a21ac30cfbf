using HepBayes.Inference.LeastSquares;
using HepBayes.Language;

namespace HepBayes.Tests.Inference.LeastSquares;

/// <summary>Studies whose least-squares answers have closed forms.</summary>
internal static class SmallStudies
{
    /// <summary>The straight line a + b t, observed at t = 0, 1, 2 and so on.</summary>
    public const string Line =
        "state x = a\nx' = b\na ~ normal(0, 100)\nb ~ normal(0, 100)\nsd ~ exponential(1)\nobserve y ~ normal(x, sd)\n";

    public static double[] Scatter => [3.1, 4.4, 7.9, 8.2, 11.7, 12.1, 15.8, 16.3, 19.9, 20.2, 23.6, 24.5];

    /// <summary>Loads a study whose column y holds the values, and whose column z holds 100 times them.</summary>
    public static StudyDefinition Load(string text, params double[] values)
    {
        using var scratch = new Scratch();
        scratch.Write(
            "data.csv",
            "time,y,z\n"
                + string.Concat(values.Select((y, t) => FormattableString.Invariant($"{t},{y:R},{100 * y:R}\n")))
        );
        return StudyLoader.Load(scratch.Write("study.hb", "start 0\ndata \"data.csv\" by time\n" + text));
    }

    public static BestFit Fit(string text, params double[] values) => SmallStudies.Estimate(Load(text, values));

    /// <summary>The textbook regression of the values on 0, 1, 2 and so on.</summary>
    public static (double A, double B, double Rss, double SeB) Regress(double[] y)
    {
        var (meanT, meanY) = ((y.Length - 1) / 2.0, y.Average());
        var spread = y.Select((_, t) => (t - meanT) * (t - meanT)).Sum();
        var b = y.Select((value, t) => (t - meanT) * value).Sum() / spread;
        var rss = y.Select((value, t) => Math.Pow(value - meanY - (b * (t - meanT)), 2)).Sum();
        return (meanY - (b * meanT), b, rss, Math.Sqrt(rss / (y.Length - 2) / spread));
    }

    public static BestFit Estimate(StudyDefinition study, Criterion criterion = Criterion.Counts) =>
        BestFit.Find(new(study, criterion), new());
}
