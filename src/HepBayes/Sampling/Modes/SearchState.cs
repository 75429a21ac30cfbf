using HepBayes.Sampling.Checkpoints;
using HepBayes.Statistics;

namespace HepBayes.Sampling.Modes;

/// <summary>What the search for modes has done and found. It is part of a checkpoint.</summary>
internal sealed record SearchState
{
    /// <summary>A peak with less of the posterior would hold two of the default 2,000 effective draws.</summary>
    public const double MinWeight = 1e-3;

    /// <summary>Highest first.</summary>
    public Peak[] Peaks { get; init; } = [];

    /// <summary>The coordinates along which a scan showed several hills.</summary>
    public int[] RoughCoordinates { get; init; } = [];

    /// <summary>The populations of chains that came from the prior apart.</summary>
    public int Populations { get; init; } = 1;

    /// <summary>The log of the share of the prior that is possible.</summary>
    public double LogPossibleShare { get; init; }

    /// <summary>The log of the mass that tempering met. Minus infinity if the run did not temper.</summary>
    public double LogEvidence { get; init; } = double.NegativeInfinity;

    public int Rounds { get; init; }

    public int Climbs { get; init; }

    /// <summary>The climbs that had been made when the last peak that matters was found.</summary>
    public int ClimbsAtLastFind { get; init; }

    public long ScanPoints { get; init; }

    /// <summary>The height of the point through which all coordinates were last scanned.</summary>
    public double ScannedHeight { get; init; } = double.NegativeInfinity;

    public long Solves { get; init; }

    /// <summary>How often kept draws were given up for lack of a mode.</summary>
    public int Rescues { get; init; }

    public bool IsDone { get; init; }

    /// <summary>The log of all the mass that is known. Both of its estimates can only miss some.</summary>
    public double LogMass =>
        Math.Max(LogEvidence, Moments.LogSumExp([.. Peaks.Where(peak => peak.IsWeighed).Select(peak => peak.LogMass)]));

    public static SearchState Restore(BinaryReader reader) =>
        new()
        {
            Peaks = Peak.RestoreAll(reader),
            RoughCoordinates = reader.ReadArray<int>(),
            Populations = reader.ReadInt32(),
            LogPossibleShare = reader.ReadDouble(),
            LogEvidence = reader.ReadDouble(),
            Rounds = reader.ReadInt32(),
            Climbs = reader.ReadInt32(),
            ClimbsAtLastFind = reader.ReadInt32(),
            ScanPoints = reader.ReadInt64(),
            ScannedHeight = reader.ReadDouble(),
            Solves = reader.ReadInt64(),
            Rescues = reader.ReadInt32(),
            IsDone = reader.ReadBoolean(),
        };

    /// <summary>The weighed peaks that matter, heaviest first.</summary>
    public Peak[] HeavyPeaks()
    {
        var least = LogMass + Math.Log(MinWeight);
        return [.. Peaks.Where(peak => peak.LogMass > least).OrderByDescending(peak => peak.LogMass)];
    }

    public void Save(BinaryWriter writer)
    {
        Peak.SaveAll(writer, Peaks);
        writer.WriteArray(RoughCoordinates);
        writer.Write(Populations);
        writer.Write(LogPossibleShare);
        writer.Write(LogEvidence);
        writer.Write(Rounds);
        writer.Write(Climbs);
        writer.Write(ClimbsAtLastFind);
        writer.Write(ScanPoints);
        writer.Write(ScannedHeight);
        writer.Write(Solves);
        writer.Write(Rescues);
        writer.Write(IsDone);
    }
}
