using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Solving;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>
/// The search along a patch's stiff axes, by Broyden's method, for the point that has given coordinates; and then what
/// is known of that point. It only does the arithmetic: <see cref="ProjectionBatch"/> does the solves that it wants.
/// </summary>
internal sealed class Projection(int dimension, int rows)
{
    /// <summary>The step of finite differences, as a share of a unit step.</summary>
    public const double Nudge = 1e-5;

    private const int Most = Frame.MaxStiff;
    private const int MaxIterations = 25;

    /// <summary>Beyond this the slopes say little.</summary>
    private const double LongestStep = 0.5;

    /// <summary>How nearly the stiff coordinates must be met, in units of the noise.</summary>
    private const double Tolerance = 1e-3;

    /// <summary>
    /// Searches that end this close have found the same point. Another with its coordinates lies much further off.
    /// </summary>
    private const double SamePlace = 0.01;

    private readonly double[] distances = new double[dimension],
        miss = new double[Most],
        step = new double[Most];

    /// <summary>The steps that would change each stiff coordinate by 1, a row for each.</summary>
    private readonly double[] inverse = new double[Most * Most];
    private int iteration;
    private bool needsWeight;
    private Phase phase;

    private enum Phase
    {
        Finished,
        Standing,
        Searching,
        Weighing,
    }

    /// <summary>How many points it needs solved next. None, once it has finished.</summary>
    public int Wanted =>
        phase switch
        {
            Phase.Finished => 0,
            Phase.Weighing => Stiff,
            _ => 1,
        };

    /// <summary>The chain on whose behalf the search is made.</summary>
    public Chain Chain { get; private set; } = null!;

    public Patch Patch { get; private set; } = null!;

    /// <summary>The coordinates sought, which the caller writes before aiming.</summary>
    public double[] Goal { get; } = new double[dimension];

    public double[] Point { get; } = new double[dimension];

    public double[] Fitted { get; } = new double[rows];

    public double LogPrior { get; private set; }

    public double LogLikelihood { get; private set; }

    public bool HasFailed { get; private set; }

    /// <summary>
    /// The log of the target over the atlas, up to a constant. Known once weighed, and NaN until then.
    /// </summary>
    public double LogImportanceRatio { get; private set; }

    /// <summary>
    /// The same as the atlas reckons it without the point's own volume, which makes it independent of the patch.
    /// </summary>
    public double RoughLogImportanceRatio { get; private set; }

    private int Stiff => Patch.Frame.Stiff;

    /// <summary>Takes the chain's own point, which is given a patch and weighed, but not moved.</summary>
    public void Stand(Chain chain)
    {
        Begin(Phase.Standing, chain, needsWeight: true);
        chain.Point.CopyTo(Point, 0);
    }

    /// <summary>Starts a search that depends on the goal alone.</summary>
    public void Aim(Chain chain, Patch patch, bool needsWeight)
    {
        Begin(Phase.Searching, chain, needsWeight);
        Guess(patch, patch.Shape.Mean, stackalloc double[Most], patch.InverseSlopes);
    }

    /// <summary>Starts a search from a weighed point of the same patch.</summary>
    public void Aim(Projection from, bool needsWeight)
    {
        Begin(Phase.Searching, from.Chain, needsWeight);
        Guess(from.Patch, from.Goal, from.distances, from.inverse);
    }

    /// <summary>Writes the point, or for weighing, the point nudged along each stiff axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void WriteWanted(Span<double> points)
    {
        for (var a = 0; a < Wanted; a++)
        {
            var own = points.Slice(a * dimension, dimension);
            Point.CopyTo(own);
            if (phase == Phase.Weighing)
            {
                Dense.AddRows(Patch.Frame.Axis(a), [Nudge], own);
            }
        }
    }

    /// <summary>Takes in the results at the wanted points.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Take(ReadOnlySpan<double> results, Atlas atlas, double inverseTemperature)
    {
        if (phase != Phase.Weighing)
        {
            (LogPrior, LogLikelihood) = (results[0], results[1]);
            HasFailed = !double.IsFinite(LogPrior + LogLikelihood);
            results.Slice(2, rows).CopyTo(Fitted);
            if (!HasFailed && phase == Phase.Standing)
            {
                Join(atlas);
            }
            else if (!HasFailed && Correct())
            {
                return;
            }

            // Without stiff axes, weighing needs no more solves.
            phase = needsWeight && !HasFailed ? Phase.Weighing : Phase.Finished;
            if (phase == Phase.Finished || Stiff > 0)
            {
                return;
            }
        }

        Weigh(results, atlas, inverseTemperature);
        phase = Phase.Finished;
    }

    public bool HasReached(Projection other)
    {
        var isSame = !HasFailed;
        for (var a = 0; a < Stiff; a++)
        {
            isSame &= Math.Abs(distances[a] - other.distances[a]) <= SamePlace;
        }

        return isSame;
    }

    private void Begin(Phase first, Chain chain, bool needsWeight)
    {
        phase = first;
        iteration = 0;
        this.needsWeight = needsWeight;
        Chain = chain;
        LogImportanceRatio = double.NaN;
    }

    /// <summary>
    /// Draws the patch of a point that was stood on, by the patches' shares there, and finds its coordinates.
    /// </summary>
    private void Join(Atlas atlas)
    {
        Span<double> shares = stackalloc double[atlas.Patches.Length];
        atlas.LogDensity(Point, Fitted, shares);
        Patch = atlas.Patches[Softmax.Pick(shares, Chain.Random.NextDouble())];
        Patch.Frame.Distances(Point, distances);
        distances.CopyTo(Goal, 0);
        Patch.Frame.Flatten(Fitted, Goal);
    }

    /// <summary>Returns whether the search goes on, from a new point.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Correct()
    {
        Span<double> change = stackalloc double[Stiff];
        distances.AsSpan(0, Stiff).CopyTo(change);
        Patch.Frame.Flatten(Fitted, change);
        for (var a = 0; a < change.Length; a++)
        {
            (miss[a], change[a]) = (Goal[a] - change[a], miss[a] - (Goal[a] - change[a]));
        }

        if (Length(miss) <= Tolerance)
        {
            return false;
        }

        if (iteration++ > 0)
        {
            Learn(change);
        }

        HasFailed = iteration == MaxIterations || !TryStep();
        return !HasFailed;
    }

    /// <summary>Finds the log importance ratio, from the slopes of the fitted values along each stiff axis.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Weigh(ReadOnlySpan<double> nudged, Atlas atlas, double inverseTemperature)
    {
        Span<double> fittedSlopes = stackalloc double[Stiff * rows];
        for (var a = 0; a < Stiff; a++)
        {
            var result = nudged[(a * nudged.Length / Stiff)..];
            var run = double.IsFinite(result[0] + result[1]) ? Nudge : double.NaN;
            for (var r = 0; r < rows; r++)
            {
                fittedSlopes[(a * rows) + r] = (result[2 + r] - Fitted[r]) / run;
            }
        }

        Span<double> slopes = stackalloc double[Stiff * Stiff];
        Patch.Frame.Slopes(fittedSlopes, slopes);
        var logVolume = Math.Log(Math.Abs(SmallMatrix.Invert(slopes, inverse, Stiff)));
        RoughLogImportanceRatio = LogPrior + (inverseTemperature * LogLikelihood) - atlas.LogDensity(Point, Fitted);
        LogImportanceRatio =
            RoughLogImportanceRatio + Patch.Locate(Point, Fitted).LogClaim + Patch.LogVolume - logVolume;
        HasFailed = !double.IsFinite(LogImportanceRatio);
    }

    private void Guess(Patch patch, ReadOnlySpan<double> known, ReadOnlySpan<double> start, double[] inverseSlopes)
    {
        Patch = patch;
        Span<double> offsets = stackalloc double[dimension];
        for (var i = 0; i < dimension; i++)
        {
            (offsets[i], distances[i]) = (Goal[i] - known[i], Goal[i]);
        }

        for (var a = 0; a < Stiff; a++)
        {
            distances[a] = start[a] + Dense.Dot(offsets, patch.Guess.AsSpan(a * dimension));
        }

        patch.Frame.Origin.CopyTo(Point, 0);
        Dense.AddRows(patch.Frame.Axes, distances, Point);
        inverseSlopes.AsSpan(0, Stiff * Stiff).CopyTo(inverse);
    }

    /// <summary>
    /// Broyden's update, after which the last step's change in the coordinates would call for that very step.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Learn(ReadOnlySpan<double> change)
    {
        Span<double> expected = stackalloc double[Stiff],
            shares = stackalloc double[Stiff];
        Dense.AddRows(inverse, change, expected);
        Dense.Multiply(inverse, step.AsSpan(0, Stiff), shares);
        var scale = 1 / Dense.Dot(expected, step);
        for (var a = 0; a < shares.Length; a++)
        {
            for (var b = 0; b < shares.Length; b++)
            {
                inverse[(a * shares.Length) + b] += scale * shares[a] * (step[b] - expected[b]);
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool TryStep()
    {
        var own = step.AsSpan(0, Stiff);
        own.Clear();
        Dense.AddRows(inverse, miss.AsSpan(0, Stiff), own);
        var length = Length(step);
        for (var a = 0; a < own.Length; a++)
        {
            distances[a] += own[a] /= Math.Max(1, length / LongestStep);
        }

        Dense.AddRows(Patch.Frame.Axes, own, Point);
        return double.IsFinite(length);
    }

    private double Length(double[] vector) => Math.Sqrt(Dense.Dot(vector.AsSpan(0, Stiff), vector));
}
