namespace HepBayes.Analysis.Decisions;

/// <summary>
/// Narrows an interval over which a function changes sign, by Chandrupatla's (1997) mixture of bisection and inverse
/// quadratic interpolation. The caller evaluates the function, so that many brackets can share a batch of solves.
/// </summary>
/// <param name="floor">The absolute accuracy that is enough for a root near 0.</param>
internal sealed class Bracket((double X, double Y) newest, (double X, double Y) opposite, double floor)
{
    private const double Accuracy = 1e-6;

    private double share = 0.5;

    /// <summary>Where to evaluate the function next.</summary>
    public double Next => double.Lerp(newest.X, opposite.X, share);

    /// <summary>NaN if the function was NaN somewhere inside.</summary>
    public double Root =>
        double.IsNaN(newest.Y) ? double.NaN
        : Math.Abs(newest.Y) < Math.Abs(opposite.Y) ? newest.X
        : opposite.X;

    public bool IsDone => double.IsNaN(newest.Y) || Math.Abs(newest.X - opposite.X) <= 2 * Tolerance;

    private double Tolerance => (Accuracy * Math.Abs(Root)) + floor;

    /// <param name="value">The function at <see cref="Next"/>.</param>
    public void Take(double value)
    {
        var (a, b, c) =
            value > 0 == newest.Y > 0
                ? ((X: Next, Y: value), opposite, newest)
                : ((X: Next, Y: value), newest, opposite);
        (newest, opposite) = (a, b);
        var (xi, phi) = ((a.X - b.X) / (c.X - b.X), (a.Y - b.Y) / (c.Y - b.Y));
        var isSmooth = phi * phi < xi && (1 - phi) * (1 - phi) < 1 - xi;
        var interpolated =
            (a.Y / (b.Y - a.Y) * c.Y / (b.Y - c.Y))
            + ((c.X - a.X) / (b.X - a.X) * a.Y / (c.Y - a.Y) * b.Y / (c.Y - b.Y));
        var least = Tolerance / Math.Abs(b.X - a.X);
        share = isSmooth && least < 0.5 ? Math.Clamp(interpolated, least, 1 - least) : 0.5;
    }
}
