using System.Runtime.InteropServices;

namespace HepBayes.Sampling.Checkpoints;

/// <summary>The small pieces that a <see cref="Checkpoint"/> is made of.</summary>
internal static class CheckpointFields
{
    /// <summary>Writes a struct's fields as they lie in memory. It must have no padding.</summary>
    public static void WriteValue<T>(this BinaryWriter writer, T value)
        where T : unmanaged => writer.Write(MemoryMarshal.AsBytes<T>([value]));

    public static T ReadValue<T>(this BinaryReader reader)
        where T : unmanaged => reader.ReadValues<T>(1)[0];

    public static void WriteArray<T>(this BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    public static double[] ReadArray(this BinaryReader reader) => reader.ReadArray<double>();

    public static T[] ReadArray<T>(this BinaryReader reader)
        where T : unmanaged => reader.ReadValues<T>(reader.ReadInt32());

    public static T[] ReadValues<T>(this BinaryReader reader, int count)
        where T : unmanaged
    {
        var values = new T[count];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }

    /// <summary>Reads so many items, in order.</summary>
    public static T[] ReadMany<T>(this BinaryReader reader, int count, Func<BinaryReader, T> read) =>
        Array.ConvertAll(new int[count], _ => read(reader));
}
