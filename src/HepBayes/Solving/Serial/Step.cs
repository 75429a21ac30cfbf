using System.Runtime.CompilerServices;

namespace HepBayes.Solving.Serial;

/// <summary>A method that tries steps for one set of values at a time.</summary>
internal interface IStepMethod
{
    /// <summary>Fills the step's end and error, or returns false if it cannot be taken at this size.</summary>
    bool Try(Step step);

    /// <summary>Fills the interpolants of the step that was last tried.</summary>
    void Interpolate(Step step);
}

/// <summary>The step that a serial solve is trying. Its arrays hold the states, then the integrals.</summary>
internal sealed class Step(int size, double tolerance)
{
    /// <summary>When it begins, counted from the start.</summary>
    public double Time { get; set; }

    public double Size { get; set; }

    public double AbsoluteTolerance { get; set; }

    public double[] Y { get; } = new double[size];

    public double[] Next { get; } = new double[size];

    public double[] Error { get; } = new double[size];

    /// <summary>See <see cref="ErrorFloor"/>.</summary>
    public double[] Floors { get; } = new double[size];

    /// <summary>For each state, a quartic as <see cref="History"/> keeps it.</summary>
    public double[] Interpolants { get; } = new double[size * History.Coefficients];

    public Span<double> Interpolant(int i) => Interpolants.AsSpan(i * History.Coefficients, History.Coefficients);

    /// <summary>The root mean square of the error over its tolerance: at most 1 for a good step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double RelativeError()
    {
        double sum = 0;
        for (var i = 0; i < Y.Length; i++)
        {
            var ratio = Error[i] / (Floors[i] + (0.5 * tolerance * (Math.Abs(Y[i]) + Math.Abs(Next[i]))));
            sum += ratio * ratio;
        }

        return Math.Sqrt(sum / Y.Length);
    }

    /// <summary>The states after a share of the step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(double share, double[] result)
    {
        for (var i = 0; i < result.Length; i++)
        {
            result[i] = History.Quartic(Interpolant(i), share);
        }
    }
}
