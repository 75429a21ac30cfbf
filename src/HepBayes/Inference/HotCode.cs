using System.Reflection;
using System.Runtime.CompilerServices;
using HepBayes.Numerics;
using HepBayes.Numerics.Sparse;
using HepBayes.Reproduction;
using HepBayes.Sampling.Adaptation;
using HepBayes.Sampling.Kernels.Metropolis;
using HepBayes.Sampling.Transport;
using HepBayes.Solving;
using HepBayes.Solving.Blocks;
using HepBayes.Solving.Lanes;
using HepBayes.Statistics;

namespace HepBayes.Inference;

/// <summary>
/// A fit's inner loops are marked for full optimisation, which leaves them to the JIT even in a precompiled
/// build. A spare core can compile them while the study is still being read.
/// </summary>
internal static class HotCode
{
    private const BindingFlags Own =
        BindingFlags.DeclaredOnly
        | BindingFlags.Public
        | BindingFlags.NonPublic
        | BindingFlags.Static
        | BindingFlags.Instance;

    /// <summary>In the order in which a run first needs them.</summary>
    private static Type[] Owners =>
        [
            typeof(CompiledFunction.Caller),
            typeof(LaneBuffer),
            typeof(LaneSolver),
            typeof(KindSolver),
            typeof(EquationSolver),
            typeof(CompiledReadout),
            typeof(RandomStream),
            typeof(WarmupDraws),
            typeof(Tempering),
            typeof(SortedDraws),
            typeof(MarginalSplines),
            typeof(TransportMap),
            typeof(MomentSums),
            typeof(WeightedPoints),
            typeof(Triangular),
            typeof(Whitening),
            typeof(Bisection),
            typeof(MixtureFitter),
            typeof(Mixture),
            typeof(StudentT),
            typeof(MetropolisStepper),
            typeof(CrankNicolsonMove),
            typeof(DifferentialMove),
            typeof(AutoregressiveFlow),
            typeof(HiddenVector),
            typeof(Conditional),
            typeof(ConditionalTrainer),
            typeof(Dense),
            typeof(SmallMatrix),
            typeof(DenseBlock),
            typeof(NextGenerationMatrix),
            typeof(Moments),
            typeof(Summary),
        ];

    public static void Compile()
    {
        foreach (var owner in Owners)
        {
            foreach (var method in owner.GetMethods(Own))
            {
                if (method.MethodImplementationFlags.HasFlag(MethodImplAttributes.AggressiveOptimization))
                {
                    RuntimeHelpers.PrepareMethod(method.MethodHandle);
                }
            }
        }
    }
}
