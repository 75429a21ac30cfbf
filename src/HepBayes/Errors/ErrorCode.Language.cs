namespace HepBayes.Errors;

internal sealed partial record ErrorCode
{
    public static readonly ErrorCode MissingFile = new(101, "A file is missing or cannot be read");
    public static readonly ErrorCode BadSyntax = new(102, "A line cannot be understood");
    public static readonly ErrorCode UnknownName = new(103, "A name is not declared");
    public static readonly ErrorCode Repeated = new(104, "Something is declared twice");
    public static readonly ErrorCode Circular = new(105, "A definition or a file depends on itself");
    public static readonly ErrorCode BadCall = new(
        106,
        "A function or distribution is unknown or has the wrong arguments"
    );
    public static readonly ErrorCode Misplaced = new(107, "A name or function is used where it has no meaning");
    public static readonly ErrorCode EquationAndFlows = new(108, "A state has both an equation and flows");
    public static readonly ErrorCode BadValue = new(109, "A value is missing or is not a finite number");
    public static readonly ErrorCode ImpossiblePrior = new(110, "A prior is impossible");
    public static readonly ErrorCode UnusedPrior = new(111, "A prior names something that nothing uses");
    public static readonly ErrorCode ImpossibleObservation = new(112, "A value cannot come from its distribution");
    public static readonly ErrorCode BeforeStart = new(113, "A row lies before the start");
    public static readonly ErrorCode NothingObserved = new(114, "A data line and its observe lines do not match up");
    public static readonly ErrorCode ModelTooLarge = new(115, "A model is past a limit");
    public static readonly ErrorCode BadSetting = new(116, "An option has a value that cannot be used");
    public static readonly ErrorCode UnknownLevel = new(130, "A group has no such level");
    public static readonly ErrorCode GroupLeftOver = new(131, "A value has a group that its place lacks");
    public static readonly ErrorCode BadSelection = new(132, "Square brackets choose cells that a value does not have");
    public static readonly ErrorCode CutBand = new(133, "A band in a table cuts one of the model's");
    public static readonly ErrorCode MissingCell = new(134, "An input table lacks a cell, or gives one twice");
}
