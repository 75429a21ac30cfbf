using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language.Syntax;

/// <summary>An expression as written, before its names mean anything.</summary>
internal abstract record Term(Place Place);

internal sealed record NumberTerm(double Value, Place Place) : Term(Place);

internal sealed record DateTerm(DateOnly Date, Place Place) : Term(Place);

/// <summary>An expression with something like a date in it. Which reading holds depends on whether the model has a time unit.</summary>
internal sealed record DatedTerm(Term WithDates, Term AsArithmetic, IReadOnlyList<DateLiteral> Literals)
    : Term(WithDates.Place);

/// <summary>A quoted name is always a data column.</summary>
internal sealed record NameTerm(string Name, bool IsQuoted, Place Place) : Term(Place);

internal sealed record CallTerm(string Name, IReadOnlyList<Term> Arguments, Place Place) : Term(Place);

/// <summary>An operator. A sum has any number of operands.</summary>
internal sealed record OperatorTerm(Op Op, IReadOnlyList<Term> Operands, Place Place) : Term(Place);

/// <summary>One statement. Its subject is the name it declares or concerns; an initial condition is named <c>S(0)</c>.</summary>
internal abstract record Statement(Word Subject)
{
    public Place Place => Subject.Place;

    /// <summary>The file that holds the statement, or null for a setting from the command line.</summary>
    public SourceFile? Source { get; init; }

    /// <summary>The lines of that file which it takes up, counted from 1.</summary>
    public (int First, int Count) Lines { get; init; }
}

/// <summary>A statement that could not be read. Its name still counts as declared, so one slip gives one error.</summary>
internal sealed record BrokenStatement(Word Subject) : Statement(Subject);

internal sealed record TimeStatement(Word Subject, TimeUnit Unit) : Statement(Subject);

internal sealed record ParamStatement(Word Subject, Term? Value, string Description) : Statement(Subject);

internal sealed record StateStatement(Word Subject, Term? Value, string Description) : Statement(Subject);

internal sealed record LetStatement(Word Subject, Term Value, string Description, bool IsReported) : Statement(Subject);

internal sealed record EquationStatement(Word Subject, Term Rate) : Statement(Subject);

internal sealed record FlowStatement(Word Subject, bool IsNamed, bool IsInfection, Word? From, Word? To, Term Rate)
    : Statement(Subject);

internal sealed record InfectedStatement(Word Subject, IReadOnlyList<Word> States) : Statement(Subject);

internal sealed record DiseaseFreeStatement(Word Subject, Term Value) : Statement(Subject);

internal sealed record ComponentStatement(
    Word Subject,
    Word? Route,
    IReadOnlyList<Word> Through,
    IReadOnlyList<Word> From
) : Statement(Subject);

internal sealed record UseStatement(Word Subject, bool IsPath) : Statement(Subject);

internal sealed record SetStatement(Word Subject, Term Value) : Statement(Subject);

internal sealed record PriorStatement(Word Subject, CallTerm Distribution, Term? Lower, Term? Upper)
    : Statement(Subject);

internal sealed record RequireStatement(Word Subject, Term Condition) : Statement(Subject);

internal sealed record StartStatement(Word Subject) : Statement(Subject);

internal sealed record DataStatement(Word Subject, TableRequest Request) : Statement(Subject);

internal sealed record ObserveStatement(Word Subject, CallTerm Distribution) : Statement(Subject);

internal sealed record PublishedStatement(Word Subject, double Value, double? Lower, double? Upper)
    : Statement(Subject);

internal sealed record ScenarioStatement(Word Subject, Word From, IReadOnlyList<SetStatement> Changes)
    : Statement(Subject);
