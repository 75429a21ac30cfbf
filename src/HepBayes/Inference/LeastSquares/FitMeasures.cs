namespace HepBayes.Inference.LeastSquares;

/// <summary>
/// The criteria of Zhang, Wang and Zhang (2015), from the sum of squares. Each is NaN where it is not defined.
/// </summary>
/// <param name="Unknowns">
/// The fitted unknowns. The noise is not counted, which shifts AIC and BIC equally for every model.
/// </param>
internal sealed record InformationCriteria(double Rss, int Rows, int Unknowns)
{
    public double Aic => Misfit + (2 * Unknowns);

    public double Aicc => Rows > Unknowns + 1 ? Misfit + (2.0 * Rows * Unknowns / (Rows - Unknowns - 1)) : double.NaN;

    public double Bic => Misfit + (Unknowns * Math.Log(Rows));

    private double Misfit => Rss > 0 ? Rows * Math.Log(Rss / Rows) : double.NaN;

    /// <summary>An exact fit's sum of squares is only the solver's error, so it has no criteria.</summary>
    public static InformationCriteria Of(BestFit fit) =>
        new(fit.IsExact ? 0 : fit.Rss, fit.Problem.Rows, fit.Problem.Fitted.Count);
}

/// <summary>One series beside its fit, as running totals if those were fitted, with the errors in percent.</summary>
/// <param name="Zeros">Rows observed as 0, which have no percentage error and are left out.</param>
internal sealed record SeriesAccuracy(
    string Name,
    double[] Observed,
    double[] Fitted,
    double Mape,
    double Rmspe,
    int Zeros
)
{
    /// <summary>Table 4 of Zhang, Wang and Zhang (2015).</summary>
    public static string? Band(double percent) =>
        percent switch
        {
            < 10 => "highly accurate",
            <= 20 => "good",
            <= 50 => "reasonable",
            > 50 => "inaccurate",
            _ => null,
        };

    /// <param name="totalBefore">
    /// Cases before the first row, from which running totals start. As in that paper, this is then a point of its own,
    /// fitted exactly, which counts in MAPE's divisor and not in RMSPE's.
    /// </param>
    public static IReadOnlyList<SeriesAccuracy> Of(BestFit fit, double totalBefore = 0)
    {
        var (first, all, asTotals) = (0, new List<SeriesAccuracy>(), fit.Problem.Criterion == Criterion.Totals);
        foreach (var series in fit.Problem.Study.Series)
        {
            var rows = first..(first += series.Rows.Count);
            var (observed, fitted) = (Shown(fit.Observed[rows]), Shown(fit.FittedValues[rows]));
            double[] errors =
            [
                .. observed
                    .Zip(fitted)
                    .Where(row => row.First != 0)
                    .Select(row => 100 * (row.Second - row.First) / row.First),
            ];
            var mape = errors.Sum(Math.Abs) / (errors.Length + (asTotals && totalBefore > 0 ? 1 : 0));
            all.Add(
                new(
                    series.Name,
                    observed,
                    fitted,
                    mape,
                    Math.Sqrt(errors.Sum(e => e * e) / errors.Length),
                    observed.Length - errors.Length
                )
            );
        }

        return all;

        double[] Shown(double[] values)
        {
            var total = totalBefore;
            return asTotals ? Array.ConvertAll(values, value => total += value) : values;
        }
    }
}
