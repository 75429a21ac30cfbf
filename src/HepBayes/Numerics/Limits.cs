namespace HepBayes.Numerics;

/// <summary>A range that a tuned number is held within.</summary>
internal readonly record struct Limits(double Min, double Max)
{
    public double Clamp(double value) => Math.Clamp(value, Min, Max);
}
