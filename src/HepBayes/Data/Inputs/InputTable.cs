using HepBayes.Errors;

namespace HepBayes.Data.Inputs;

/// <summary>A group of the model, as a table's reader needs it.</summary>
/// <param name="Levels">In order, for a table without labels.</param>
/// <param name="IsLevel">Whether a text names one of them.</param>
/// <param name="IsSecondSide">Whether it is the <c>from</c> side of a matrix.</param>
internal sealed record InputAxis(
    Word Name,
    IReadOnlyList<string> Levels,
    Func<string, bool> IsLevel,
    bool IsSecondSide
);

/// <summary>One number of an input, which is NaN if its cell is blank.</summary>
/// <param name="Labels">Its level in each group, as written.</param>
/// <param name="Row">Its period, if the input changes with time.</param>
internal sealed record InputValue(Word[] Labels, DatedRow? Row, double Value, Place Place);

internal sealed record InputTable(IReadOnlyList<InputValue> Values, ReadingLog Log);
