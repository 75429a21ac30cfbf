using HepBayes.Sampling.Checkpoints;
using HepBayes.Sampling.Transport;

namespace HepBayes.Sampling.Modes;

/// <summary>A local maximum of the posterior density, with the shape of the hill around it.</summary>
/// <param name="Shape">Centred on the maximum. It is rough until the peak is weighed.</param>
/// <param name="Height">The log density there.</param>
internal sealed record Peak(StudentT Shape, double Height, double LogLikelihood)
{
    /// <summary>
    /// A normal hill has all but about a thousandth of its mass within this many widths of its shell.
    /// </summary>
    private const double Reach = 2.5;

    /// <summary>The log of the unnormalised mass that it <see cref="Holds"/>. NaN until it is weighed.</summary>
    public double LogMass { get; init; } = double.NaN;

    /// <summary>The climbs that levelled off here, as against running out of steps or meeting a wall.</summary>
    public int Arrivals { get; init; }

    public double[] Point => Shape.Mean;

    public bool IsWeighed => !double.IsNaN(LogMass);

    /// <summary>Tails somewhat heavier than a normal's, at about the same radius in any dimension. Guessed.</summary>
    public int Freedom => 6 + Point.Length;

    public static Peak Restore(BinaryReader reader) =>
        new(reader.ReadComponent(), reader.ReadDouble(), reader.ReadDouble())
        {
            LogMass = reader.ReadDouble(),
            Arrivals = reader.ReadInt32(),
        };

    public static Peak[] RestoreAll(BinaryReader reader) => reader.ReadMany(reader.ReadInt32(), Restore);

    public static void SaveAll(BinaryWriter writer, Peak[] peaks)
    {
        writer.Write(peaks.Length);
        foreach (var peak in peaks)
        {
            writer.WriteComponent(peak.Shape);
            writer.Write(peak.Height);
            writer.Write(peak.LogLikelihood);
            writer.Write(peak.LogMass);
            writer.Write(peak.Arrivals);
        }
    }

    /// <summary>Whether a point lies in the ellipsoid that counts as this hill.</summary>
    public bool Holds(ReadOnlySpan<double> point) =>
        Math.Sqrt(Shape.SquaredDistance(point)) <= Math.Sqrt(point.Length) + Reach;
}
