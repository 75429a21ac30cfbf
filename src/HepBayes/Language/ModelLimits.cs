namespace HepBayes.Language;

/// <summary>
/// Bounds on what a model file may ask for, far above real use, so that a mistake is refused and not run out of memory.
/// </summary>
internal static class ModelLimits
{
    /// <summary>Of a study and all the files that it uses, together.</summary>
    public const int FileBytes = 4 << 20;
    public const int States = 20_000;

    /// <summary>In one value, such as a contact matrix or a product before its sum.</summary>
    public const int Cells = 1_000_000;
    public const int Unknowns = 400;
    public const int Statements = 50_000;

    /// <summary>Names, numbers and signs in one statement.</summary>
    public const int Tokens = 100_000;
    public const int Brackets = 100;

    /// <summary>Operations nested inside one another, counted through <c>let</c> definitions.</summary>
    public const int ExpressionDepth = 400;
    public const int NestedUse = 16;
    public const int Files = 200;

    /// <summary>Rows times states, which is what a solve stores.</summary>
    public const long StoredStates = 4_000_000;

    /// <summary>Rows of data times states. It is lower, since every thread of a fit stores that many vectors.</summary>
    public const long FittedStates = 1_000_000;

    /// <summary>Observed values, over all series.</summary>
    public const int Observations = 50_000;
    public const int ProblemsShown = 30;
}
