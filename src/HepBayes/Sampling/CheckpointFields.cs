using System.Runtime.InteropServices;

namespace HepBayes.Sampling;

/// <summary>The small pieces that a <see cref="Checkpoint"/> is made of.</summary>
internal static class CheckpointFields
{
    public static void WriteAll(this BinaryWriter writer, params ReadOnlySpan<int> numbers) =>
        writer.Write(MemoryMarshal.AsBytes(numbers));

    public static void WriteTally(this BinaryWriter writer, Tally tally)
    {
        writer.Write(tally.Proposed);
        writer.Write(tally.Accepted);
        writer.Write(tally.Failures);
    }

    public static Tally ReadTally(this BinaryReader reader) =>
        new(reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());

    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static double[] ReadArray(this BinaryReader reader) => reader.ReadArray<double>();

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
