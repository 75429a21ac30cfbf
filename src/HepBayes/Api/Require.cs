using System.Runtime.CompilerServices;

namespace HepBayes;

/// <summary>Checks of the numbers that callers give. NaN fails them all.</summary>
internal static class Require
{
    public static T Within<T>(T value, T min, T max, [CallerArgumentExpression(nameof(value))] string name = "")
        where T : IComparable<T>
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(value, min, name);
        ArgumentOutOfRangeException.ThrowIfGreaterThan(value, max, name);
        return value;
    }

    public static double Finite(double value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        Within(value, double.MinValue, double.MaxValue, name);

    public static double? PositiveOrNull(double? value, [CallerArgumentExpression(nameof(value))] string name = "") =>
        value is { } given ? Within(given, 1e-300, double.MaxValue, name) : null;
}
