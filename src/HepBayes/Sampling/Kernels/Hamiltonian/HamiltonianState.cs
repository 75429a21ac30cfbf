using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Checkpoints;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>What paths have done in one stage.</summary>
internal readonly record struct PathTally(long Paths, long Accepted, long Divergences, long Gradients)
{
    public static PathTally operator +(PathTally a, PathTally b) =>
        new(a.Paths + b.Paths, a.Accepted + b.Accepted, a.Divergences + b.Divergences, a.Gradients + b.Gradients);
}

/// <summary>What the Hamiltonian kernel keeps for one chain during a stage.</summary>
internal sealed class HamiltonianState(int dimension, double stepSize)
{
    /// <summary>In warm-up each chain tunes its own, since the chains may be in very different places.</summary>
    public double StepSize { get; set; } = stepSize;

    public PathTally Tally { get; set; }

    public Tally BlockTally { get; set; }

    /// <summary>The chain's point under the stage's <see cref="Centring"/>. It is set before the first path.</summary>
    public double[] Position { get; } = new double[dimension];

    /// <summary>Whether the three below are up to date. They follow from the position, and are not saved.</summary>
    public bool IsEvaluated { get; set; }

    public double[] Gradient { get; } = new double[dimension];

    /// <summary>The position's, as the evaluator of gradients has it.</summary>
    public double LogDensity { get; set; }

    public double LogJacobian { get; set; }

    public static HamiltonianState Restore(BinaryReader reader, int dimension)
    {
        var state = new HamiltonianState(dimension, reader.ReadDouble())
        {
            Tally = reader.ReadValue<PathTally>(),
            BlockTally = reader.ReadValue<Tally>(),
        };
        reader.ReadArray().CopyTo(state.Position, 0);
        return state;
    }

    public void Save(BinaryWriter writer)
    {
        writer.Write(StepSize);
        writer.WriteValue(Tally);
        writer.WriteValue(BlockTally);
        writer.WriteArray(Position);
    }
}
