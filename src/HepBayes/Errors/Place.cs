namespace HepBayes.Errors;

/// <summary>A position in a user's file. Line and column count from 1, and are 0 where they do not apply.</summary>
internal sealed record Place(string File, int Line = 0, int Column = 0, int Length = 1, string? LineText = null)
{
    public override string ToString() =>
        Line == 0 ? File
        : Column == 0 ? FormattableString.Invariant($"{File}:{Line}")
        : FormattableString.Invariant($"{File}:{Line}:{Column}");
}
