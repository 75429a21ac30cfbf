using HepBayes.Errors;

namespace HepBayes;

/// <summary>A model, table or setting cannot be used. The message lists every problem with its code, place and remedy.</summary>
public sealed class InputException : Exception
{
    internal InputException(IReadOnlyList<Problem> problems)
        : base(string.Join("\n\n", problems)) => Problems = problems;

    internal InputException(ErrorCode code, Place? place, string message, string remedy)
        : this([new Problem(code, place, message, remedy)]) { }

    internal IReadOnlyList<Problem> Problems { get; }
}
