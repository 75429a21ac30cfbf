namespace HepBayes.Language;

/// <summary>Bounds on what a model file may ask for, far above real use, so that a mistake is refused and not run out of memory.</summary>
internal static class ModelLimits
{
    public const int FileBytes = 4 << 20;
    public const int States = 1000;
    public const int Unknowns = 400;
    public const int Statements = 50_000;
    public const int Brackets = 100;

    /// <summary>Operations nested inside one another, counted through <c>let</c> definitions.</summary>
    public const int ExpressionDepth = 400;
    public const int NestedUse = 16;
    public const int Files = 200;

    /// <summary>Rows times states, which is what a solve stores.</summary>
    public const long StoredStates = 4_000_000;
    public const int ProblemsShown = 30;
}
