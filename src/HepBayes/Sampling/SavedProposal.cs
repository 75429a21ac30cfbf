using HepBayes.Sampling.Proposals;
using HepBayes.Sampling.Sheets;

namespace HepBayes.Sampling;

/// <summary>The parts of a proposal as a <see cref="Checkpoint"/> holds them.</summary>
internal static class SavedProposal
{
    public static void WriteChart(this BinaryWriter writer, Chart chart)
    {
        writer.WriteArray(chart.Warp.Controls);
        writer.WriteArray(chart.Whitening.Order);
        writer.WriteArray(chart.Whitening.Mean);
        writer.WriteArray(chart.Whitening.Factor);
        writer.Write(chart.Flow.Conditionals.Length);
        foreach (var conditional in chart.Flow.Conditionals)
        {
            writer.WriteArray(conditional.Weights);
            writer.Write(conditional.Gain);
        }
    }

    public static Chart ReadChart(this BinaryReader reader)
    {
        var warp = new Warp(reader.ReadArray());
        var whitening = new Whitening(reader.ReadArray<int>(), reader.ReadArray(), reader.ReadArray());
        var conditionals = new Conditional[reader.ReadInt32()];
        for (var i = 0; i < conditionals.Length; i++)
        {
            conditionals[i] = new(reader.ReadArray<float>(), reader.ReadDouble());
        }

        return new(warp, whitening, new(conditionals));
    }

    public static void WriteComponent(this BinaryWriter writer, Component component)
    {
        writer.Write(component.Weight);
        writer.WriteArray(component.Mean);
        writer.WriteArray(component.Factor);
    }

    public static Component ReadComponent(this BinaryReader reader) =>
        new(reader.ReadDouble(), reader.ReadArray(), reader.ReadArray());

    public static void WriteAtlas(this BinaryWriter writer, Atlas? atlas)
    {
        writer.Write(atlas?.Patches.Length ?? 0);
        writer.Write(atlas?.Boost.Level ?? 0);
        foreach (var (frame, shape, guess, scatter, inverseSlopes, logVolume) in atlas?.Patches ?? [])
        {
            Array.ForEach([frame.Origin, frame.Axes, frame.Duals, frame.Combinations, frame.Own], values =>
                writer.WriteArray(values)
            );
            writer.WriteComponent(shape);
            Array.ForEach([guess, scatter, inverseSlopes], values => writer.WriteArray(values));
            writer.Write(logVolume);
        }
    }

    public static Atlas? ReadAtlas(this BinaryReader reader)
    {
        var (patches, level) = (new Patch[reader.ReadInt32()], reader.ReadDouble());
        for (var k = 0; k < patches.Length; k++)
        {
            var frame = new Frame(
                reader.ReadArray(),
                reader.ReadArray(),
                reader.ReadArray(),
                reader.ReadArray(),
                reader.ReadArray()
            );
            patches[k] = new(
                frame,
                reader.ReadComponent(),
                reader.ReadArray(),
                reader.ReadArray(),
                reader.ReadArray(),
                reader.ReadDouble()
            );
        }

        return patches.Length > 0 ? new(patches, new(level)) : null;
    }
}
