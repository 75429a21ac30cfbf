using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// The absolute error that a state is allowed beside its relative error. An infection may fall to 1e-100 and return, and when it
/// returns depends on its leading digits down there, so a state has next to no floor. Only one that has yet to rise from zero,
/// where no method has relative accuracy, keeps the absolute tolerance.
/// </summary>
internal static class ErrorFloor
{
    /// <summary>The floor of a state that has risen. It leaves room to divide by it without overflow.</summary>
    public const double Lowest = 1e-290;

    /// <summary>A state has risen at this multiple of the absolute tolerance, which no error in it can reach.</summary>
    private const double Risen = 100;

    public static Expr Next(Expr floor, Expr value, Expr absoluteTolerance) =>
        Expr.If(Expr.Abs(value) > Risen * absoluteTolerance, Lowest, floor);

    public static double Next(double floor, double value, double absoluteTolerance) =>
        Math.Abs(value) > Risen * absoluteTolerance ? Lowest : floor;

    /// <summary>Whether a state is followed more closely than the absolute tolerance alone would ask.</summary>
    public static bool IsInTrough(double floor, double value, double absoluteTolerance, double tolerance) =>
        floor == Lowest && tolerance * Math.Abs(value) < absoluteTolerance;
}
