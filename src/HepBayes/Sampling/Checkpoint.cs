using System.Runtime.InteropServices;
using HepBayes.Sampling.Moves;
using HepBayes.Sampling.Proposals;

namespace HepBayes.Sampling;

/// <summary>
/// The sampler's state as bytes: a signature, the format's number, the fields in the order written here, and a CRC-32C of all before it.
/// Numbers are little-endian, and an array is its length followed by its elements.
/// </summary>
internal static class Checkpoint
{
    /// <summary>Rises with any change to the layout, or to the sampler that would make a resumed run differ from an unbroken one.</summary>
    public const int Format = 1;

    private static ReadOnlySpan<byte> Signature => "HBSAMPLE"u8;

    public static void Write(Stream stream, RunState state)
    {
        using var checksummed = new ChecksumStream(stream);
        using var writer = new BinaryWriter(new BufferedStream(checksummed, 1 << 16));
        writer.Write(Signature);
        writer.Write(Format);
        writer.Write(state.Seed);
        Write(writer, state.Dimension, state.Chains, (int)state.Kind, state.Rounds, state.RestartsLeft);
        writer.Write(state.WarmupTime.Ticks);
        writer.Write(state.SamplingTime.Ticks);
        Write(writer, state.Spent);
        writer.Write(state.Stage is not null);
        if (state.Stage is { } stage)
        {
            Write(writer, stage);
            foreach (var walker in state.Walkers)
            {
                Write(writer, walker, stage);
            }
        }

        writer.Flush();
        writer.Write(checksummed.Checksum);
    }

    /// <summary>Fills a fresh state, which must be of the same dimension, seed, chains and kind.</summary>
    public static void Restore(Stream stream, RunState state)
    {
        using var reader = Open(stream);
        if (
            (reader.ReadInt64(), reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32())
            != (state.Seed, state.Dimension, state.Chains, (int)state.Kind)
        )
        {
            throw new InvalidDataException(
                "The checkpoint belongs to a run with other unknowns, or another seed, sampler or number of chains."
            );
        }

        (state.Rounds, state.RestartsLeft) = (reader.ReadInt32(), reader.ReadInt32());
        (state.WarmupTime, state.SamplingTime) = (new(reader.ReadInt64()), new(reader.ReadInt64()));
        state.Spent = ReadTally(reader);
        if (reader.ReadBoolean())
        {
            state.Continue(ReadStage(reader, state.Kind));
            foreach (var walker in state.Walkers)
            {
                Restore(reader, walker);
            }
        }
    }

    /// <summary>Checks the signature, the format and the checksum, and returns a reader of what follows the format.</summary>
    private static BinaryReader Open(Stream stream)
    {
        var memory = new MemoryStream(stream.CanSeek ? (int)Math.Clamp(stream.Length - stream.Position, 0, 1 << 28) : 0);
        stream.CopyTo(memory);
        var bytes = memory.GetBuffer().AsSpan(0, (int)memory.Length);
        if (bytes.Length < Signature.Length + (2 * sizeof(int)) || !bytes.StartsWith(Signature))
        {
            throw new InvalidDataException("This is not a checkpoint of the sampler.");
        }

        memory.Position = Signature.Length;
        var reader = new BinaryReader(memory);
        var format = reader.ReadInt32();
        if (format != Format)
        {
            throw new InvalidDataException(
                FormattableString.Invariant($"The checkpoint has format {format}; this version reads format {Format}.")
            );
        }

        return ChecksumStream.Of(bytes[..^sizeof(uint)]) == BitConverter.ToUInt32(bytes[^sizeof(uint)..])
            ? reader
            : throw new InvalidDataException("The checkpoint is damaged: its checksum does not match.");
    }

    private static void Write(BinaryWriter writer, Stage stage)
    {
        var (chart, mixture, archive) = stage.Proposal;
        Write(writer, (int)stage.Phase, stage.Walkers, stage.Records, stage.Spacing, stage.Schedule.Block);
        Write(writer, mixture.Exponent, mixture.Components.Length);
        writer.Write(stage.Power);
        writer.Write(stage.Schedule.Locals);
        writer.Write(stage.Schedule.Level);
        WriteArray(writer, stage.Schedule.Steps);
        writer.Write(stage.Schedule.Glides.Every);
        writer.Write(stage.Schedule.Glides.Step);
        Write(writer, chart);
        WriteArray(writer, archive);
        foreach (var component in mixture.Components)
        {
            writer.Write(component.Weight);
            WriteArray(writer, component.Mean);
            WriteArray(writer, component.Factor);
        }
    }

    private static Stage ReadStage(BinaryReader reader, SamplerKind kind)
    {
        var (phase, walkers, records) = (reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
        var (spacing, block) = (reader.ReadInt32(), reader.ReadInt32());
        var (exponent, components, power) = (reader.ReadInt32(), new Component[reader.ReadInt32()], reader.ReadDouble());
        var schedule = Schedule.For(kind) with
        {
            Block = block,
            Locals = reader.ReadDouble(),
            Level = reader.ReadDouble(),
            Steps = ReadArray(reader),
        };
        schedule = schedule with { Glides = new(reader.ReadInt32(), reader.ReadDouble()) };
        var chart = ReadChart(reader);
        var archive = ReadArray(reader);
        for (var k = 0; k < components.Length; k++)
        {
            components[k] = new(reader.ReadDouble(), ReadArray(reader), ReadArray(reader));
        }

        return new((SamplerPhase)phase, power, new(chart, new(components, exponent), archive), schedule, walkers, records, spacing);
    }

    private static void Write(BinaryWriter writer, Chart chart)
    {
        WriteArray(writer, chart.Warp.Controls);
        WriteArray(writer, chart.Whitening.Order);
        WriteArray(writer, chart.Whitening.Mean);
        WriteArray(writer, chart.Whitening.Factor);
        writer.Write(chart.Flow.Conditionals.Length);
        foreach (var conditional in chart.Flow.Conditionals)
        {
            WriteArray(writer, conditional.Weights);
            writer.Write(conditional.Gain);
        }
    }

    private static Chart ReadChart(BinaryReader reader)
    {
        var warp = new Warp(ReadArray(reader));
        var whitening = new Whitening(ReadArray<int>(reader), ReadArray(reader), ReadArray(reader));
        var conditionals = new Conditional[reader.ReadInt32()];
        for (var i = 0; i < conditionals.Length; i++)
        {
            conditionals[i] = new(ReadArray<float>(reader), reader.ReadDouble());
        }

        return new(warp, whitening, new(conditionals));
    }

    private static void Write(BinaryWriter writer, Walker walker, Stage stage)
    {
        var (s0, s1, s2, s3) = walker.Random.State;
        writer.Write(MemoryMarshal.AsBytes<ulong>([s0, s1, s2, s3]));
        writer.Write(walker.Sweeps);
        writer.Write(walker.GlideSolves);
        Write(writer, walker.Glides);
        writer.Write(walker.LogPrior);
        writer.Write(walker.LogLikelihood);
        writer.Write(walker.LogJacobian);
        writer.Write(walker.LogMixture);
        WriteArray(writer, walker.Point);
        WriteArray(writer, walker.Standard);
        WriteArray(writer, walker.Trail.AsSpan(0, (int)(walker.Sweeps / stage.Spacing) * walker.RecordLength));
        foreach (var tally in walker.Tallies)
        {
            Write(writer, tally);
        }
    }

    private static void Restore(BinaryReader reader, Walker walker)
    {
        walker.Random.State = (reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64());
        (walker.Sweeps, walker.GlideSolves, walker.Glides) = (reader.ReadInt64(), reader.ReadInt64(), ReadTally(reader));
        (walker.LogPrior, walker.LogLikelihood) = (reader.ReadDouble(), reader.ReadDouble());
        (walker.LogJacobian, walker.LogMixture) = (reader.ReadDouble(), reader.ReadDouble());
        ReadArray(reader).CopyTo(walker.Point, 0);
        ReadArray(reader).CopyTo(walker.Standard, 0);
        ReadArray(reader).CopyTo(walker.Trail, 0);
        for (var move = 0; move < walker.Tallies.Length; move++)
        {
            walker.Tallies[move] = ReadTally(reader);
        }
    }

    private static void Write(BinaryWriter writer, Tally tally)
    {
        writer.Write(tally.Proposed);
        writer.Write(tally.Accepted);
        writer.Write(tally.Failures);
    }

    private static Tally ReadTally(BinaryReader reader) => new(reader.ReadInt64(), reader.ReadInt64(), reader.ReadInt64());

    private static void Write(BinaryWriter writer, params ReadOnlySpan<int> numbers) => writer.Write(MemoryMarshal.AsBytes(numbers));

    private static void WriteArray<T>(BinaryWriter writer, ReadOnlySpan<T> values)
        where T : unmanaged
    {
        writer.Write(values.Length);
        writer.Write(MemoryMarshal.AsBytes(values));
    }

    private static double[] ReadArray(BinaryReader reader) => ReadArray<double>(reader);

    private static T[] ReadArray<T>(BinaryReader reader)
        where T : unmanaged
    {
        var values = new T[reader.ReadInt32()];
        reader.BaseStream.ReadExactly(MemoryMarshal.AsBytes(values.AsSpan()));
        return values;
    }
}
