using HepBayes.Errors;

namespace HepBayes;

/// <summary>A model, table or setting cannot be used. The message lists all the <see cref="Problems"/>.</summary>
public sealed class InputException : Exception
{
    internal InputException(IReadOnlyList<Problem> problems)
        : base(string.Join("\n\n", problems)) => Problems = [.. problems];

    internal InputException(ErrorCode code, Place? place, string message, string remedy)
        : this([new Problem(code, place, message, remedy)]) { }

    /// <summary>Every problem found, of which there is at least one.</summary>
    public IReadOnlyList<Problem> Problems { get; }

    /// <summary>That of the first problem.</summary>
    internal ErrorCode Code => Problems[0].Code;
}
