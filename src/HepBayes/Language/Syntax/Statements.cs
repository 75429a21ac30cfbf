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

internal sealed record CallSyntax(string Name, IReadOnlyList<ExprSyntax> Arguments, Place Place) : ExprSyntax(Place)
{
    /// <summary>The groups after <c>over</c> in a sum, or null.</summary>
    public IReadOnlyList<Word>? Over { get; init; }
}

/// <summary>A value with square brackets after it.</summary>
internal sealed record SelectSyntax(ExprSyntax Value, IReadOnlyList<Selector> Selectors) : ExprSyntax(Value.Place);

/// <summary>A value for each cell of the left side, with commas between them.</summary>
internal sealed record ListSyntax(IReadOnlyList<ExprSyntax> Items, Place Comma) : ExprSyntax(Items[0].Place);

/// <summary>An operator. A sum has any number of operands.</summary>
internal sealed record OperatorSyntax(Op Op, IReadOnlyList<ExprSyntax> Operands, Place Place) : ExprSyntax(Place);

/// <summary>
/// One statement. Its subject is the name it declares or concerns; an initial condition is named <c>S(0)</c>.
/// </summary>
internal abstract record Statement(Word Subject)
{
    public Place Place => Subject.Place;

    /// <summary>What stands in square brackets after the subject, or null if there are none.</summary>
    public IReadOnlyList<Selector>? Selectors { get; init; }

    public Reference Reference => new(Subject, Selectors);

    /// <summary>The file that holds the statement, or null for a setting from the command line.</summary>
    public SourceFile? Source { get; init; }

    /// <summary>The lines of that file which it takes up, counted from 1.</summary>
    public (int First, int Count) Lines { get; init; }
}

/// <summary>
/// A statement that could not be read. Its name still counts as declared, so one slip gives one error.
/// </summary>
internal sealed record BrokenStatement(Word Subject) : Statement(Subject)
{
    /// <summary>
    /// Whether it is a <c>group</c> or <c>split by</c> line, without which little else can be checked.
    /// </summary>
    public bool IsAboutGroups { get; init; }
}

/// <summary>The levels are listed, or run through a range, or come from a file.</summary>
internal sealed record GroupStatement(Word Subject, IReadOnlyList<Word> Levels) : Statement(Subject)
{
    public (double First, double Last, double Step)? Range { get; init; }

    public TableRequest? Request { get; init; }
}

internal sealed record SplitStatement(Word Subject, IReadOnlyList<Word> Groups) : Statement(Subject);

/// <summary>Its subject is the group.</summary>
internal sealed record AgeingStatement(Word Subject, bool IsYearly) : Statement(Subject);

/// <summary>An input. Its request has time columns if it changes with time.</summary>
internal sealed record TableStatement(Word Subject, TableRequest Request, bool IsLinear) : Statement(Subject)
{
    /// <summary>What follows <c>regroup</c>: counts or rates.</summary>
    public Word? Regroup { get; init; }

    /// <summary>The parameter that is added to it, if a scenario changes it.</summary>
    public string? Shift { get; init; }
}

/// <summary>
/// A parameter that changes by a random factor at regular times. The size of its steps is fixed or has a prior.
/// </summary>
internal sealed record DriftStatement(Word Subject, double Every, Word From, Word To, bool IsLinear)
    : Statement(Subject)
{
    public ExprSyntax? Step { get; init; }

    public PriorStatement? StepPrior { get; init; }
}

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
    IReadOnlyList<Reference> From,
    Reference? To,
    ExprSyntax Rate
) : Statement(Subject)
{
    public string RateText { get; init; } = "";
}

internal sealed record InfectedStatement(Word Subject, IReadOnlyList<Reference> States) : Statement(Subject);

internal sealed record DiseaseFreeStatement(Word Subject, ExprSyntax Value) : Statement(Subject);

internal sealed record ComponentStatement(
    Word Subject,
    Word? Route,
    IReadOnlyList<Reference> Through,
    IReadOnlyList<Reference> From
) : Statement(Subject);

internal sealed record UseStatement(Word Subject, bool IsPath) : Statement(Subject);

internal sealed record SetStatement(Word Subject, ExprSyntax Value) : Statement(Subject)
{
    /// <summary>In a scenario, the table that is to take the value. The subject is then that table's shift.</summary>
    public string? Table { get; init; }
}

internal sealed record PriorStatement(Word Subject, CallSyntax Distribution, ExprSyntax? Lower, ExprSyntax? Upper)
    : Statement(Subject);

internal sealed record RequireStatement(Word Subject, ExprSyntax Condition) : Statement(Subject);

internal sealed record StartStatement(Word Subject, bool IsAtEquilibrium) : Statement(Subject);

internal sealed record DataStatement(Word Subject, TableRequest Request) : Statement(Subject);

internal sealed record ObserveStatement(Word Subject, CallSyntax Distribution) : Statement(Subject);

internal sealed record PublishedStatement(Word Subject, double Value, double? Lower, double? Upper)
    : Statement(Subject);

internal sealed record TargetStatement(Word Subject, ExprSyntax Condition, Word By) : Statement(Subject);

internal sealed record ScenarioStatement(Word Subject, Word From, IReadOnlyList<SetStatement> Changes)
    : Statement(Subject);
