using System.Buffers.Binary;
using System.Numerics;
using System.Runtime.CompilerServices;
using PureHDF;
using PureHDF.VOL.Native;

namespace HepBayes.Exports;

/// <summary>
/// Marks datasets as HDF5 dimension scales, in a file whose other strings have any length.
/// </summary>
/// <remarks>
/// Readers know a scale only by a CLASS attribute that is a string of fixed size, and select by name only in strings
/// of variable size. PureHDF writes one kind in a file. So the attribute is written as opaque bytes, and its type is
/// changed in the finished file, as laid out in the HDF5 File Format Specification 3.0, section IV.A.
/// </remarks>
internal static class DimensionScales
{
    public const string ListAttribute = "DIMENSION_LIST";

    /// <summary>The first byte of a datatype message: its version, 3, and its class.</summary>
    private const byte OpaqueType = 0x35,
        StringType = 0x33;

    private const int ChecksumBytes = 4;

    public static H5Dataset New(Array values)
    {
        var text = "DIMENSION_SCALE\0"u8.ToArray();
        return new(values)
        {
            Attributes =
            {
                ["CLASS"] = new H5Attribute(text, dimensions: [], opaqueInfo: new((uint)text.Length, "text")),
            },
        };
    }

    /// <summary>Completes every scale that a variable in one of the file's groups refers to.</summary>
    public static void Finish(Stream file)
    {
        foreach (var address in Addresses(file))
        {
            var header = ReadHeader(file, address);
            var body = header.AsSpan(..^ChecksumBytes);
            ReadOnlySpan<byte> nameAndType = [.. "CLASS\0"u8, OpaqueType];
            var type = body.IndexOf(nameAndType);
            if (type < 0 || Checksum(body) != BinaryPrimitives.ReadUInt32LittleEndian(header.AsSpan(body.Length)))
            {
                throw new InvalidOperationException("PureHDF laid out a dimension scale in an unexpected way.");
            }

            // Flags of zero mean ASCII that ends in a null.
            ReadOnlySpan<byte> asString = [StringType, 0, 0, 0];
            asString.CopyTo(body[(type + nameAndType.Length - 1)..]);
            BinaryPrimitives.WriteUInt32LittleEndian(header.AsSpan(body.Length), Checksum(body));
            file.Position = address;
            file.Write(header);
        }
    }

    /// <summary>A reference to an object is the address of its header.</summary>
    private static HashSet<long> Addresses(Stream stream)
    {
        stream.Position = 0;
        using var file = H5File.Open(stream, leaveOpen: true);
        return
        [
            .. file.Children()
                .OfType<IH5Group>()
                .SelectMany(group => group.Children())
                .Where(variable => variable.AttributeExists(ListAttribute))
                .SelectMany(variable => variable.Attribute(ListAttribute).Read<NativeObjectReference1[][]>())
                .Select(scales => Unsafe.BitCast<NativeObjectReference1, long>(scales[0])),
        ];
    }

    /// <summary>
    /// An object header of version 2: a signature, a version, flags, the size of its messages, those, and a checksum.
    /// </summary>
    private static byte[] ReadHeader(Stream file, long address)
    {
        const int FlagsAt = 5;
        file.Position = address + FlagsAt;
        var sizeBytes = 1 << (file.ReadByte() & 3);
        var size = new byte[sizeof(long)];
        file.ReadExactly(size, 0, sizeBytes);
        var header = new byte[file.Position - address + BinaryPrimitives.ReadInt64LittleEndian(size) + ChecksumBytes];
        file.Position = address;
        file.ReadExactly(header);
        return header;
    }

    /// <summary>Bob Jenkins's lookup3 hash, with which HDF5 guards a header.</summary>
    private static uint Checksum(ReadOnlySpan<byte> bytes)
    {
        const int BlockBytes = 12;
        var start = 0xdeadbeef + (uint)bytes.Length;
        uint[] state = [start, start, start];
        var padded = new byte[(bytes.Length + BlockBytes - 1) / BlockBytes * BlockBytes];
        bytes.CopyTo(padded);
        for (var at = 0; at < padded.Length; at += BlockBytes)
        {
            if (at > 0)
            {
                Mix(state);
            }

            for (var word = 0; word < state.Length; word++)
            {
                state[word] += BinaryPrimitives.ReadUInt32LittleEndian(padded.AsSpan(at + (sizeof(uint) * word)));
            }
        }

        ReadOnlySpan<int> rotations = [14, 11, 25, 16, 4, 14, 24];
        for (var round = 0; round < rotations.Length; round++)
        {
            var (target, source) = ((round + 2) % 3, (round + 1) % 3);
            state[target] = (state[target] ^ state[source]) - BitOperations.RotateLeft(state[source], rotations[round]);
        }

        return state[2];
    }

    private static void Mix(uint[] state)
    {
        ReadOnlySpan<int> rotations = [4, 6, 8, 16, 19, 4];
        for (var round = 0; round < rotations.Length; round++)
        {
            var (target, source) = (round % 3, (round + 2) % 3);
            state[target] = (state[target] - state[source]) ^ BitOperations.RotateLeft(state[source], rotations[round]);
            state[source] += state[(round + 1) % 3];
        }
    }
}
