using System.Runtime.Intrinsics;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>
/// A target that may give the gradient of its log density. Gradients only steer paths, and the target itself judges
/// where a path ends. So a rough gradient costs time and never accuracy, if it is a fixed function of the position.
/// </summary>
internal interface IGradientTarget : ITarget
{
    bool HasGradient { get; }

    /// <summary>The coordinates whose spread others set, which a <see cref="Centring"/> moves.</summary>
    IReadOnlyList<int> Pooled => [];

    /// <summary>
    /// Those that set the place or spread of the pooled ones. Both lists hold without a gradient too.
    /// </summary>
    IReadOnlyList<int> Parents => [];

    /// <summary>How many times the gradient can be made more exact, and dearer.</summary>
    int Refinements => 0;

    static IGradientEvaluator EvaluatorOf(Workspace workspace) =>
        workspace.Get(static own => ((IGradientTarget)own.Target).CreateGradientEvaluator());

    /// <summary>An evaluator with its own buffers, for one thread.</summary>
    IGradientEvaluator CreateGradientEvaluator();
}

/// <summary>
/// Works on eight chains at once: a span has one vector for each coordinate, with a chain in each element. A chain's
/// result never depends on the others.
/// </summary>
internal interface IGradientEvaluator
{
    const int Chains = 8;

    /// <summary>Says what positions mean from now on, and how exact gradients must be.</summary>
    void Use(Centring centring, int refinement);

    /// <summary>Returns the position's log density, continued beyond any wall. NaN where there is none.</summary>
    Vector512<double> Evaluate(ReadOnlySpan<Vector512<double>> position, Span<Vector512<double>> gradient);

    /// <summary>
    /// Returns whether any chain is beyond a wall, where the target is zero. If so, it has written the wall's normal
    /// for those chains, and zero for the others.
    /// </summary>
    bool FindWalls(ReadOnlySpan<Vector512<double>> position, Span<Vector512<double>> normal);

    /// <summary>Writes the target's point for a position, and returns the log Jacobian of that map.</summary>
    Vector512<double> ToPoint(ReadOnlySpan<Vector512<double>> position, Span<Vector512<double>> point);

    /// <summary>Describes each pooled coordinate of one point.</summary>
    void Describe(ReadOnlySpan<double> point, Span<Deviation> pooled);
}

/// <summary>A pooled coordinate at one point. The model sees the effect, Location + Scale × Value.</summary>
/// <param name="Value">About standard under the prior.</param>
internal readonly record struct Deviation(double Value, double Location, double Scale);
