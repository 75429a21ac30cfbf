using HepBayes.Numerics;
using HepBayes.Sampling.Transport;
using HepBayes.Solving;
using HepBayes.Statistics;
using MathNet.Numerics.LinearAlgebra;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>Fits one patch to its members, the sites with the weights that it has a share in.</summary>
internal sealed class PatchFitter(Site[] members, double[] scales)
{
    /// <summary>
    /// An axis is stiff if a unit step along it shifts the fitted values by this many times the noise.
    /// </summary>
    private const double LeastStiffness = 6;

    /// <summary>What a site counts for beyond a fold in the coordinates, where a search would not look.</summary>
    private const double BeyondFold = 0.05;

    private const double Inflation = 1.1;

    private readonly int dimension = scales.Length;
    private readonly double weight = members.Sum(site => site.Weight);

    /// <summary>The log determinant of the frame's slopes at the site.</summary>
    public static double LogVolume(Frame frame, Site site)
    {
        var determinant = SmallMatrix.Determinant(Slopes(frame, site.Slopes), stackalloc int[frame.Stiff], frame.Stiff);
        return Math.Log(1e-100 + (determinant > 0 ? determinant : -BeyondFold * determinant));
    }

    /// <param name="total">The weight of all the patches.</param>
    /// <param name="effective">How many independent points that is worth.</param>
    public Patch Fit(double total, double effective)
    {
        var meanSlopes = Mean(site => site.Slopes);
        var (frame, stiffness) = FrameOf(meanSlopes);
        var (mean, covariance) = Moments(frame);

        // The covariance is drawn towards what the stiffness alone predicts, the more so the fewer points it rests on.
        var pull = 1 / (1 + (effective * weight / total / (0.7 * dimension)));
        for (var i = 0; i < mean.Length; i++)
        {
            foreach (ref var entry in covariance.AsSpan(Triangular.Size(i), i + 1))
            {
                entry *= 1 - pull;
            }

            covariance[Triangular.At(i, i)] +=
                i < frame.Stiff ? pull
                : i < dimension ? pull / (1 + (stiffness[i] * stiffness[i]))
                : 0.1 * pull;
        }

        // The factor's last rows hold the regression of the stiff distances on the coordinates, and then its scatter.
        Triangular.Factor(covariance, mean.Length, floor: 1e-18);
        double[] guess = [.. Enumerable.Range(dimension, frame.Stiff).SelectMany(row => Regression(covariance, row))];
        double[] scatter =
        [
            .. Enumerable
                .Range(0, frame.Stiff)
                .SelectMany(a => covariance.Skip(Triangular.At(dimension + a, dimension)).Take(a + 1)),
        ];
        var factor = Array.ConvertAll(covariance[..Triangular.Size(dimension)], entry => entry * Math.Sqrt(Inflation));
        var inverse = new double[frame.Stiff * frame.Stiff];
        SmallMatrix.Invert(Slopes(frame, meanSlopes), inverse, frame.Stiff);
        var logVolume = members.Sum(site => site.Weight * LogVolume(frame, site)) / weight;
        return new(frame, new(weight / total, mean[..dimension], factor), guess, scatter, inverse, logVolume);
    }

    private static double[] Slopes(Frame frame, double[] byCoordinate)
    {
        var rows = byCoordinate.Length / frame.Origin.Length;
        var (alongAxes, slopes) = (new double[frame.Stiff * rows], new double[frame.Stiff * frame.Stiff]);
        for (var a = 0; a < frame.Stiff; a++)
        {
            Dense.AddRows(byCoordinate, frame.Axis(a), alongAxes.AsSpan(a * rows, rows));
        }

        frame.Slopes(alongAxes, slopes);
        return slopes;
    }

    private static double[] Table(int rows, int columns, Func<int, int, double> entry) =>
        [.. Enumerable.Range(0, rows * columns).Select(at => entry(at / columns, at % columns))];

    /// <summary>Solves by the transpose of the coordinates' own factor.</summary>
    private double[] Regression(double[] factor, int row)
    {
        var slopes = factor.AsSpan(Triangular.Size(row), dimension).ToArray();
        for (var i = dimension - 1; i >= 0; i--)
        {
            slopes[i] /= factor[Triangular.At(i, i)];
            Dense.AddRows(factor.AsSpan(Triangular.Size(i)), [-slopes[i]], slopes.AsSpan(0, i));
        }

        return slopes;
    }

    private double[] Mean(Func<Site, double[]> of)
    {
        var mean = new double[of(members[0]).Length];
        Array.ForEach(members, site => Dense.AddRows(of(site), [site.Weight / weight], mean));
        return mean;
    }

    /// <summary>
    /// The axes are the singular vectors of the mean slopes, in units of the noise and of the scales.
    /// </summary>
    private (Frame Frame, double[] Stiffness) FrameOf(double[] slopes)
    {
        var roots = Array.ConvertAll(Mean(site => site.LogPrecisions), value => Math.Exp(value / 2));
        var svd = Matrix<double>
            .Build.Dense(roots.Length, dimension, (r, i) => roots[r] * slopes[(i * roots.Length) + r] * scales[i])
            .Svd();
        var (left, right) = (svd.U, svd.VT);
        double[] stiffness = [.. svd.S, .. new double[dimension - svd.S.Count]];
        double[] own =
        [
            .. svd
                .S.Where(value => value > LeastStiffness)
                .Take(Frame.MaxStiff)
                .Select(value => 1 / double.Hypot(1, value)),
        ];
        Frame frame = new(
            Mean(site => site.Point),
            Table(dimension, dimension, (a, i) => right[a, i] * scales[i]),
            Table(dimension, dimension, (a, i) => right[a, i] / scales[i]),
            Table(own.Length, roots.Length, (a, r) => own[a] * stiffness[a] * left[r, a] * roots[r]),
            own
        );
        return (frame, stiffness);
    }

    /// <summary>Those of the members' coordinates followed by their stiff distances.</summary>
    private (double[] Mean, double[] Covariance) Moments(Frame frame)
    {
        // Fitted values can be huge beside their noise, so the sums are taken about the first member.
        var length = dimension + frame.Stiff;
        var (sums, both, first) = (new MomentSums(1, length), new double[length], new double[length]);
        frame.Coordinates(members[0].Point, members[0].Fitted, first.AsSpan(0, dimension));
        foreach (var site in members)
        {
            frame.Coordinates(site.Point, site.Fitted, both.AsSpan(0, dimension));
            frame.Distances(site.Point, both.AsSpan(dimension));
            Dense.AddRows(first, [-1], both);
            sums.Add(0, both, site.Weight);
        }

        var covariance = new double[Triangular.Size(length)];
        sums.Read(0, both, covariance);
        Dense.AddRows(first, [1], both);
        return (both, covariance);
    }
}
