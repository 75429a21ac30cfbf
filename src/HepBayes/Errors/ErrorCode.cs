namespace HepBayes.Errors;

/// <summary>
/// The catalogue of what can be wrong with a user's input. A number never changes its meaning. Each hundred is one
/// file: 100 the language, 200 tables, 300 solving and R0, 400 fitting and analyses, 500 run folders and commands, 600
/// figures and reports.
/// </summary>
internal sealed partial record ErrorCode(int Number, string Title)
{
    public override string ToString() => FormattableString.Invariant($"HB{Number}");
}
