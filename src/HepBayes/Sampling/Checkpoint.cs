using System.Runtime.InteropServices;
using HepBayes.Sampling.Moves;
using HepBayes.Sampling.Proposals;
using HepBayes.Sampling.Sheets;

namespace HepBayes.Sampling;

/// <summary>
/// The sampler's state as bytes: a signature, the format's number, the fields in the order written here, and a CRC-32C of all before it.
/// Numbers are little-endian, and an array is its length followed by its elements.
/// Format 1 ends before the sheet moves' part, and is still read.
/// </summary>
internal static class Checkpoint
{
    /// <summary>Rises with any change to the layout, or to the sampler that would make a resumed run differ from an unbroken one.</summary>
    public const int Format = 2;

    /// <summary>Bytes that keep the layout of format 1.</summary>
    private const int UnusedInStage = 12;

    private static ReadOnlySpan<byte> Signature => "HBSAMPLE"u8;

    public static void Write(Stream stream, RunState state)
    {
        using var checksummed = new ChecksumStream(stream);
        using var writer = new BinaryWriter(new BufferedStream(checksummed, 1 << 16));
        writer.Write(Signature);
        writer.Write(Format);
        writer.Write(state.Seed);
        writer.WriteAll(state.Dimension, state.Chains, (int)state.Kind, state.Rounds, state.RestartsLeft);
        writer.Write(state.WarmupTime.Ticks);
        writer.Write(state.SamplingTime.Ticks);
        writer.WriteTally(state.Spent);
        writer.Write(state.Stage is not null);
        if (state.Stage is { } stage)
        {
            Write(writer, stage);
            foreach (var walker in state.Walkers)
            {
                Write(writer, walker, stage);
            }

            WriteSheet(writer, state, stage);
        }

        writer.Flush();
        writer.Write(checksummed.Checksum);
    }

    /// <summary>Fills a fresh state, which must be of the same dimension, seed, chains and kind.</summary>
    public static void Restore(Stream stream, RunState state)
    {
        using var reader = Open(stream, out var format);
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
        state.Spent = reader.ReadTally();
        if (reader.ReadBoolean())
        {
            state.Continue(ReadStage(reader, state.Kind));
            foreach (var walker in state.Walkers)
            {
                Restore(reader, walker);
            }

            if (format > 1)
            {
                RestoreSheet(reader, state, state.Stage!);
            }
        }
    }

    /// <summary>Checks the signature, the format and the checksum, and returns a reader of what follows the format.</summary>
    private static BinaryReader Open(Stream stream, out int format)
    {
        var memory = new MemoryStream(
            stream.CanSeek ? (int)Math.Clamp(stream.Length - stream.Position, 0, 1 << 28) : 0
        );
        stream.CopyTo(memory);
        var bytes = memory.GetBuffer().AsSpan(0, (int)memory.Length);
        if (bytes.Length < Signature.Length + (2 * sizeof(int)) || !bytes.StartsWith(Signature))
        {
            throw new InvalidDataException("This is not a checkpoint of the sampler.");
        }

        memory.Position = Signature.Length;
        var reader = new BinaryReader(memory);
        format = reader.ReadInt32();
        if (format is < 1 or > Format)
        {
            throw new InvalidDataException(
                FormattableString.Invariant(
                    $"The checkpoint has format {format}; this version reads formats 1 to {Format}."
                )
            );
        }

        return ChecksumStream.Of(bytes[..^sizeof(uint)]) == BitConverter.ToUInt32(bytes[^sizeof(uint)..])
            ? reader
            : throw new InvalidDataException("The checkpoint is damaged: its checksum does not match.");
    }

    private static void Write(BinaryWriter writer, Stage stage)
    {
        var (chart, mixture, archive) = stage.Proposal;
        writer.WriteAll((int)stage.Phase, stage.Walkers, stage.Records, stage.Spacing, stage.Schedule.Block);
        writer.WriteAll(mixture.Exponent, mixture.Components.Length);
        writer.Write(stage.Power);
        writer.Write(stage.Schedule.Locals);
        writer.Write(stage.Schedule.Boost.Level);
        writer.WriteArray(stage.Schedule.Steps);
        writer.Write(new byte[UnusedInStage]);
        writer.WriteChart(chart);
        writer.WriteArray(archive);
        foreach (var component in mixture.Components)
        {
            writer.WriteComponent(component);
        }
    }

    private static Stage ReadStage(BinaryReader reader, SamplerKind kind)
    {
        var (phase, walkers, records) = (reader.ReadInt32(), reader.ReadInt32(), reader.ReadInt32());
        var (spacing, block) = (reader.ReadInt32(), reader.ReadInt32());
        var (exponent, components, power) = (
            reader.ReadInt32(),
            new Component[reader.ReadInt32()],
            reader.ReadDouble()
        );
        var schedule = Schedule.For(kind) with
        {
            Block = block,
            Locals = reader.ReadDouble(),
            Boost = new(reader.ReadDouble()),
            Steps = reader.ReadArray(),
        };
        reader.ReadBytes(UnusedInStage);
        var chart = reader.ReadChart();
        var archive = reader.ReadArray();
        for (var k = 0; k < components.Length; k++)
        {
            components[k] = reader.ReadComponent();
        }

        return new(
            (SamplerPhase)phase,
            power,
            new(chart, new(components, exponent), archive),
            schedule,
            walkers,
            records,
            spacing
        );
    }

    private static void Write(BinaryWriter writer, Walker walker, Stage stage)
    {
        var (s0, s1, s2, s3) = walker.Random.State;
        writer.Write(MemoryMarshal.AsBytes<ulong>([s0, s1, s2, s3]));
        writer.Write(walker.Sweeps);
        writer.Write(walker.SheetSolves);
        writer.WriteTally(walker.Slides);
        writer.Write(walker.LogPrior);
        writer.Write(walker.LogLikelihood);
        writer.Write(walker.LogJacobian);
        writer.Write(walker.LogMixture);
        writer.WriteArray(walker.Point);
        writer.WriteArray(walker.Standard);
        writer.WriteArray(walker.Trail.AsSpan(0, (int)(walker.Sweeps / stage.Spacing) * walker.RecordLength));
        foreach (var tally in walker.Tallies)
        {
            writer.WriteTally(tally);
        }
    }

    private static void Restore(BinaryReader reader, Walker walker)
    {
        walker.Random.State = (reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64(), reader.ReadUInt64());
        (walker.Sweeps, walker.SheetSolves, walker.Slides) = (
            reader.ReadInt64(),
            reader.ReadInt64(),
            reader.ReadTally()
        );
        (walker.LogPrior, walker.LogLikelihood) = (reader.ReadDouble(), reader.ReadDouble());
        (walker.LogJacobian, walker.LogMixture) = (reader.ReadDouble(), reader.ReadDouble());
        reader.ReadArray().CopyTo(walker.Point, 0);
        reader.ReadArray().CopyTo(walker.Standard, 0);
        reader.ReadArray().CopyTo(walker.Trail, 0);
        for (var move = 0; move < walker.Tallies.Length; move++)
        {
            walker.Tallies[move] = reader.ReadTally();
        }
    }

    private static void WriteSheet(BinaryWriter writer, RunState state, Stage stage)
    {
        var (use, step, solves, worth) = stage.Schedule.Sheet;
        writer.Write((int)use);
        Array.ForEach([step, solves, worth], writer.Write);
        writer.WriteAtlas(stage.Proposal.Atlas);
        foreach (var walker in state.Active)
        {
            writer.Write(walker.Visits);
            writer.WriteTally(walker.Jumps);
        }
    }

    private static void RestoreSheet(BinaryReader reader, RunState state, Stage stage)
    {
        var plan = new SheetPlan(
            (SheetUse)reader.ReadInt32(),
            reader.ReadDouble(),
            reader.ReadDouble(),
            reader.ReadDouble()
        );
        state.Continue(
            stage with
            {
                Schedule = stage.Schedule with { Sheet = plan },
                Proposal = stage.Proposal with { Atlas = reader.ReadAtlas() },
            }
        );
        foreach (var walker in state.Active)
        {
            (walker.Visits, walker.Jumps) = (reader.ReadInt64(), reader.ReadTally());
        }
    }
}
