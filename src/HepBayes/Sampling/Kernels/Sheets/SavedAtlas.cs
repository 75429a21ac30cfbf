using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>An atlas and its plan as a checkpoint holds them.</summary>
internal static class SavedAtlas
{
    public static void WritePlan(this BinaryWriter writer, SheetPlan plan)
    {
        writer.Write((int)plan.Use);
        Array.ForEach([plan.Step, plan.Solves, plan.Worth], writer.Write);
    }

    public static SheetPlan ReadPlan(this BinaryReader reader) =>
        new((SheetUse)reader.ReadInt32(), reader.ReadDouble(), reader.ReadDouble(), reader.ReadDouble());

    public static void WriteAtlas(this BinaryWriter writer, Atlas? atlas)
    {
        writer.Write(atlas?.Patches.Length ?? 0);
        writer.Write(atlas?.SlideRate.Level ?? 0);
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
