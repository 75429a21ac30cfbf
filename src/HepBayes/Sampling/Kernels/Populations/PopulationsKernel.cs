using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Kernels.Populations;

/// <summary>A group of chains that is tempered apart from the rest, at its own pace and with its own kernel.</summary>
/// <param name="LogEvidence">The log of the mean of the tempered likelihood over the prior, as it has met it.</param>
internal sealed record Population(IKernel Kernel, double InverseTemperature, double LogEvidence);

/// <summary>Moves several populations side by side. Each is an equal run of the chains, and shares nothing.</summary>
internal sealed record PopulationsKernel(Population[] Members) : IKernel
{
    public string Name => nameof(PopulationsKernel);

    public double CostPerSweep => Members.Average(member => member.Kernel.CostPerSweep);

    /// <summary>One of so many equal runs of some items.</summary>
    public static T[] Part<T>(IReadOnlyList<T> items, int index, int parts) =>
        [.. items.Take((items.Count * index / parts)..(items.Count * (index + 1) / parts))];

    public static PopulationsKernel Restore(BinaryReader reader, IReadOnlyList<Chain> chains)
    {
        var members = new Population[reader.ReadInt32()];
        for (var p = 0; p < members.Length; p++)
        {
            var kernel = KernelCatalog.Restore(reader, Enrol(chains, p, members.Length));
            members[p] = new(kernel, reader.ReadDouble(), reader.ReadDouble());
        }

        return new(members);
    }

    /// <summary>Each population learns from its own draws alone, so the planner adapts the members.</summary>
    public IKernel Adapt(AdaptationInput input) => this;

    public IKernel Start(IReadOnlyList<Chain> chains, double inverseTemperature)
    {
        Population Started(Population member, int p) =>
            member with
            {
                Kernel = member.Kernel.Start(Enrol(chains, p, Members.Length), member.InverseTemperature),
            };
        return new PopulationsKernel([.. Members.Select(Started)]);
    }

    public bool Advance(Stage stage, ReadOnlySpan<Chain> chains, Workspace workspace)
    {
        var hasWorked = false;
        while (!chains.IsEmpty)
        {
            var membership = chains[0].State<Membership>();
            var count = 1;
            while (count < chains.Length && chains[count].State<Membership>() == membership)
            {
                count++;
            }

            var (kernel, inverseTemperature, _) = Members[membership.Index];
            var own = stage with { Kernel = kernel, InverseTemperature = inverseTemperature };
            hasWorked |= kernel.Advance(own, chains[..count], workspace);
            chains = chains[count..];
        }

        return hasWorked;
    }

    public IEnumerable<MoveAcceptance> Acceptance(IReadOnlyList<Chain> chains) =>
        Members
            .SelectMany((member, p) => member.Kernel.Acceptance(Part(chains, p, Members.Length)))
            .GroupBy(move => move.Move)
            .Select(same => new MoveAcceptance(same.Key, same.Sum(m => m.Proposed), same.Sum(m => m.Accepted)));

    public void Save(BinaryWriter writer, IReadOnlyList<Chain> chains)
    {
        writer.Write(Members.Length);
        foreach (var (p, member) in Members.Index())
        {
            KernelCatalog.Save(writer, member.Kernel, Part(chains, p, Members.Length));
            writer.Write(member.InverseTemperature);
            writer.Write(member.LogEvidence);
        }
    }

    private static Chain[] Enrol(IReadOnlyList<Chain> chains, int index, int parts)
    {
        var own = Part(chains, index, parts);
        var membership = new Membership(index);
        Array.ForEach(own, chain => chain.Attach(membership));
        return own;
    }

    private sealed record Membership(int Index);
}
