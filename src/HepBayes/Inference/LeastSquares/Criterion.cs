using System.Runtime.CompilerServices;

namespace HepBayes.Inference.LeastSquares;

/// <summary>What is squared and summed, over every row of every series.</summary>
internal enum Criterion
{
    /// <summary>Fitted minus observed.</summary>
    Counts,

    /// <summary>The logarithm of fitted over observed.</summary>
    Logs,

    /// <summary>Fitted minus observed, summed from a series' first row.</summary>
    Totals,

    /// <summary>Fitted minus observed, over the root of fitted.</summary>
    ChiSquare,
}

internal static class Criteria
{
    /// <summary>The words that name them, in the order of <see cref="Criterion"/>.</summary>
    public static string[] Words => ["counts", "logs", "totals", "chi-square"];

    public static Criterion Parse(string word) => (Criterion)Array.IndexOf(Words, word);

    public static string Word(this Criterion criterion) => Words[(int)criterion];

    /// <summary>
    /// One row's residual, before any running sum. It is not finite where the criterion is undefined.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Residual(this Criterion criterion, double fitted, double observed) =>
        criterion switch
        {
            Criterion.Logs => Math.Log(fitted / observed),
            Criterion.ChiSquare => fitted == observed ? 0 : (fitted - observed) / Math.Sqrt(fitted),
            _ => fitted - observed,
        };

    /// <summary>The observation that would leave this residual.</summary>
    public static double Observation(this Criterion criterion, double fitted, double residual) =>
        criterion switch
        {
            Criterion.Logs => fitted * Math.Exp(-residual),
            Criterion.ChiSquare => fitted - (residual * Math.Sqrt(fitted)),
            _ => fitted - residual,
        };
}
