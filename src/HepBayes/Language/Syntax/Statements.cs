using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language.Syntax;

/// <summary>An expression as written, before its names mean anything.</summary>
internal abstract record ExprSyntax(Place Place);

internal sealed record NumberSyntax(double Value, Place Place) : ExprSyntax(Place);

internal sealed record DateSyntax(DateOnly Date, Place Place) : ExprSyntax(Place);

/// <summary>
/// An expression with something like a date in it. Which reading holds depends on whether the model has a time unit.
/// </summary>
internal sealed record DatedTerm(ExprSyntax WithDates, ExprSyntax AsArithmetic, IReadOnlyList<DateLiteral> Literals)
    : ExprSyntax(WithDates.Place);

/// <summary>A quoted name is always a data column.</summary>
internal sealed record NameSyntax(string Name, bool IsQuoted, Place Place) : ExprSyntax(Place);

internal sealed record CallSyntax(string Name, IReadOnlyList<ExprSyntax> Arguments, Place Place) : ExprSyntax(Place);

/// <summary>An operator. A sum has any number of operands.</summary>
internal sealed record OperatorSyntax(Op Op, IReadOnlyList<ExprSyntax> Operands, Place Place) : ExprSyntax(Place);

/// <summary>
/// One statement. Its subject is the name it declares or concerns; an initial condition is named <c>S(0)</c>.
/// </summary>
internal abstract record Statement(Word Subject)
{
    public Place Place => Subject.Place;

    /// <summary>The file that holds the statement, or null for a setting from the command line.</summary>
    public SourceFile? Source { get; init; }

    /// <summary>The lines of that file which it takes up, counted from 1.</summary>
    public (int First, int Count) Lines { get; init; }
}

/// <summary>
/// A statement that could not be read. Its name still counts as declared, so one slip gives one error.
/// </summary>
internal sealed record BrokenStatement(Word Subject) : Statement(Subject);

internal sealed record TimeStatement(Word Subject, TimeUnit Unit) : Statement(Subject);

internal sealed record ParamStatement(Word Subject, ExprSyntax? Value, string Description) : Statement(Subject);

internal sealed record StateStatement(Word Subject, ExprSyntax? Value, string Description) : Statement(Subject);

internal sealed record LetStatement(Word Subject, ExprSyntax Value, string Description, bool IsReported)
    : Statement(Subject);

internal sealed record EquationStatement(Word Subject, ExprSyntax Rate) : Statement(Subject);

internal sealed record FlowStatement(
    Word Subject,
    bool IsNamed,
    bool IsInfection,
    Word? From,
    Word? To,
    ExprSyntax Rate
) : Statement(Subject);

internal sealed record InfectedStatement(Word Subject, IReadOnlyList<Word> States) : Statement(Subject);

internal sealed record DiseaseFreeStatement(Word Subject, ExprSyntax Value) : Statement(Subject);

internal sealed record ComponentStatement(
    Word Subject,
    Word? Route,
    IReadOnlyList<Word> Through,
    IReadOnlyList<Word> From
) : Statement(Subject);

internal sealed record UseStatement(Word Subject, bool IsPath) : Statement(Subject);

internal sealed record SetStatement(Word Subject, ExprSyntax Value) : Statement(Subject);

internal sealed record PriorStatement(Word Subject, CallSyntax Distribution, ExprSyntax? Lower, ExprSyntax? Upper)
    : Statement(Subject);

internal sealed record RequireStatement(Word Subject, ExprSyntax Condition) : Statement(Subject);

internal sealed record StartStatement(Word Subject) : Statement(Subject);

internal sealed record DataStatement(Word Subject, TableRequest Request) : Statement(Subject);

internal sealed record ObserveStatement(Word Subject, CallSyntax Distribution) : Statement(Subject);

internal sealed record PublishedStatement(Word Subject, double Value, double? Lower, double? Upper)
    : Statement(Subject);

internal sealed record ScenarioStatement(Word Subject, Word From, IReadOnlyList<SetStatement> Changes)
    : Statement(Subject);
