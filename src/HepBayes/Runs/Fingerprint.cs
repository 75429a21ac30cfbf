using System.Text;
using HepBayes.Sampling.Checkpoints;

namespace HepBayes.Runs;

/// <summary>
/// Tells whether a file has been edited: its CRC-32C and length. Carriage returns and a byte-order mark do not count,
/// because version control and editors add them unasked.
/// </summary>
internal readonly record struct Fingerprint(string Text)
{
    private const int BlockBytes = 1 << 16;

    /// <summary>Null for anything but an ordinary file. HepBayes writes no links.</summary>
    public static Fingerprint? OfFile(string path)
    {
        if (new FileInfo(path) is not { Exists: true, LinkTarget: null } file)
        {
            return null;
        }

        // A pipe has no length, and opening it would wait for a writer.
        using var stream = file.Length == 0 ? Stream.Null : Patience.OpenRead(path);
        return Of(stream);
    }

    public static Fingerprint Of(Stream content)
    {
        using var sum = new ChecksumStream(Stream.Null);
        var block = new byte[BlockBytes];
        var length = 0L;
        while (content.ReadAtLeast(block, block.Length, throwOnEndOfStream: false) is > 0 and var read)
        {
            ReadOnlySpan<byte> bytes = block.AsSpan(0, read);
            if (length == 0 && bytes.StartsWith(Encoding.UTF8.Preamble))
            {
                bytes = bytes[Encoding.UTF8.Preamble.Length..];
            }

            foreach (var part in bytes.Split((byte)'\r'))
            {
                sum.Write(bytes[part]);
                length += bytes[part].Length;
            }
        }

        return new(FormattableString.Invariant($"{sum.Checksum:x8}-{length}"));
    }
}
