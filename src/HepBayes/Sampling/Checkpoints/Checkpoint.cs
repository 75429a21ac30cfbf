using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;
using HepBayes.Sampling.Modes;

namespace HepBayes.Sampling.Checkpoints;

/// <summary>
/// The sampler's state as bytes: a signature, the format's number, the fields in the order written here, and a CRC-32C
/// of all before it. Numbers are little-endian, and an array is its length followed by its elements.
/// </summary>
internal static class Checkpoint
{
    /// <summary>Rises in any release that changes the layout.</summary>
    public const int Format = 4;

    private const int BufferSize = 1 << 16;

    private static ReadOnlySpan<byte> Signature => "HBSAMPLE"u8;

    public static void Write(Stream stream, RunState state)
    {
        using var checksummed = new ChecksumStream(stream);
        using var writer = new BinaryWriter(new BufferedStream(checksummed, BufferSize));
        writer.Write(Signature);
        writer.Write(Format);
        writer.Write(state.Seed);
        writer.WriteValue(Identity.Of(state));
        writer.Write(state.Rounds);
        writer.Write(state.RestartsLeft);
        writer.WriteValue(state.WarmupTime);
        writer.WriteValue(state.SamplingTime);
        writer.WriteValue(new LegacyStage.Counts(new(state.Spent.Solves, 0), state.Spent.Failures));
        writer.Write(state.HasGivenUpGradients);
        writer.Write(state.Stage is not null);
        if (state.Stage is { } stage)
        {
            Array.ForEach(state.Chains, chain => WriteChain(writer, chain));
            writer.WriteValue(new StageSize(stage.Phase, stage.Chains, stage.Records, stage.Spacing));
            writer.Write(stage.InverseTemperature);
            KernelCatalog.Save(writer, stage.Kernel, state.Active);
            state.Search.Save(writer);
        }

        writer.Flush();
        writer.Write(checksummed.Checksum);
    }

    /// <summary>Fills a fresh state, which must be of the same dimension, seed, chains and kind.</summary>
    public static void Restore(Stream stream, RunState state, ITarget target)
    {
        using var reader = Open(stream, out var format);
        if (reader.ReadInt64() != state.Seed || reader.ReadValue<Identity>() != Identity.Of(state))
        {
            throw new InvalidDataException(
                "The checkpoint belongs to a run with other unknowns, or another seed, sampler or number of chains."
            );
        }

        state.Rounds = reader.ReadInt32();
        state.RestartsLeft = reader.ReadInt32();
        state.WarmupTime = reader.ReadValue<TimeSpan>();
        state.SamplingTime = reader.ReadValue<TimeSpan>();
        var spent = reader.ReadValue<LegacyStage.Counts>();
        state.Spent = new(spent.Tally.Proposed, spent.Failures);
        state.HasGivenUpGradients = format >= 3 && reader.ReadBoolean();
        if (reader.ReadBoolean())
        {
            state.Continue(
                format < 3 ? LegacyStage.Read(reader, format, state, target) : ReadStage(reader, format, state)
            );
        }
    }

    /// <summary>
    /// Checks the signature, the format and the checksum, and returns a reader of what follows the format.
    /// </summary>
    private static BinaryReader Open(Stream stream, out int format)
    {
        var memory = new MemoryStream();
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

    private static Stage ReadStage(BinaryReader reader, int format, RunState state)
    {
        Array.ForEach(state.Chains, chain => ReadChain(reader, format, chain));
        var (phase, chains, records, spacing) = reader.ReadValue<StageSize>();
        var inverseTemperature = reader.ReadDouble();
        var kernel = KernelCatalog.Restore(reader, state.Chains[..chains]);
        state.Search = SearchState.Restore(reader);
        return new(phase, inverseTemperature, kernel, chains, records, spacing);
    }

    private static void WriteChain(BinaryWriter writer, Chain chain)
    {
        writer.WriteValue(chain.Random.State);
        writer.Write(chain.Uniform.Value);
        writer.Write(chain.Sweeps);
        writer.WriteValue(chain.Work);
        writer.WriteArray(chain.Point);
        writer.Write(chain.LogPrior);
        writer.Write(chain.LogLikelihood);
        chain.Trail.Save(writer);
    }

    private static void ReadChain(BinaryReader reader, int format, Chain chain)
    {
        chain.Random.State = reader.ReadValue<RandomState>();
        chain.Uniform = format >= 4 ? new(reader.ReadDouble()) : chain.Uniform;
        chain.Sweeps = reader.ReadInt64();
        chain.Work = reader.ReadValue<Work>();
        chain.MoveTo(new(reader.ReadArray(), reader.ReadDouble(), reader.ReadDouble()));
        chain.Trail.Restore(reader);
    }

    private readonly record struct Identity(int Dimension, int Chains, SamplerKind Kind)
    {
        public static Identity Of(RunState state) => new(state.Dimension, state.KeptChains, state.Kind);
    }

    private readonly record struct StageSize(SamplerPhase Phase, int Chains, int Records, int Spacing);
}
