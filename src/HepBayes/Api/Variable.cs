namespace HepBayes;

/// <summary>A variable, as of a <see cref="LogDensity"/>, and the open interval that it lies in.</summary>
public sealed class Variable
{
    /// <summary>Either bound may be infinite.</summary>
    /// <exception cref="ArgumentException">The lower bound is not below the upper.</exception>
    public Variable(string name, double lower = double.NegativeInfinity, double upper = double.PositiveInfinity)
    {
        ArgumentException.ThrowIfNullOrEmpty(name);
        Name = name;
        Lower =
            lower < upper
                ? lower
                : throw new ArgumentException("The lower bound must be below the upper.", nameof(lower));
        Upper = upper;
    }

    /// <summary>Its name in the results.</summary>
    public string Name { get; }

    /// <summary>The lower bound.</summary>
    public double Lower { get; }

    /// <summary>The upper bound.</summary>
    public double Upper { get; }
}
