using HepBayes.Sampling.Checkpoints;

namespace HepBayes.Sampling.Transport;

/// <summary>The parts of a proposal as a checkpoint holds them.</summary>
internal static class SavedProposal
{
    public static void WriteProposal(this BinaryWriter writer, Proposal proposal)
    {
        writer.WriteMap(proposal.Map);
        writer.Write(proposal.Mixture.Components.Length);
        Array.ForEach(proposal.Mixture.Components, writer.WriteComponent);
        writer.Write(proposal.Mixture.Exponent);
        writer.WriteArray(proposal.Archive);
    }

    public static Proposal ReadProposal(this BinaryReader reader) =>
        new(
            reader.ReadMap(),
            new(reader.ReadMany(reader.ReadInt32(), ReadComponent), reader.ReadInt32()),
            reader.ReadArray()
        );

    public static void WriteMap(this BinaryWriter writer, TransportMap map)
    {
        writer.WriteArray(map.Splines.Controls);
        writer.WriteArray(map.Whitening.Order);
        writer.WriteArray(map.Whitening.Mean);
        writer.WriteArray(map.Whitening.Factor);
        writer.Write(map.Flow.Conditionals.Length);
        foreach (var conditional in map.Flow.Conditionals)
        {
            writer.WriteArray(conditional.Weights);
            writer.Write(conditional.Gain);
        }
    }

    public static TransportMap ReadMap(this BinaryReader reader)
    {
        var splines = new MarginalSplines(reader.ReadArray());
        var whitening = new Whitening(reader.ReadArray<int>(), reader.ReadArray(), reader.ReadArray());
        var conditionals = reader.ReadMany(reader.ReadInt32(), own => new Conditional(
            own.ReadArray<float>(),
            own.ReadDouble()
        ));
        return new(splines, whitening, new(conditionals));
    }

    public static void WriteComponent(this BinaryWriter writer, StudentT component)
    {
        writer.Write(component.Weight);
        writer.WriteArray(component.Mean);
        writer.WriteArray(component.Factor);
    }

    public static StudentT ReadComponent(this BinaryReader reader) =>
        new(reader.ReadDouble(), reader.ReadArray(), reader.ReadArray());
}
