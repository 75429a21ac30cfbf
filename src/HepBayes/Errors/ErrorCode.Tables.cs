namespace HepBayes.Errors;

internal sealed partial record ErrorCode
{
    public static readonly ErrorCode UnreadableFile = new(
        201,
        "The file is damaged, or is not in a format that can be read"
    );
    public static readonly ErrorCode TableTooLarge = new(202, "A table is past a size limit");
    public static readonly ErrorCode BadTableOption = new(
        203,
        "An option of a data line is unknown or has a wrong value"
    );
    public static readonly ErrorCode ColumnNotFound = new(204, "A table has no such column");
    public static readonly ErrorCode AmbiguousColumn = new(205, "Several columns have the same name");
    public static readonly ErrorCode TableNotChosen = new(206, "The sheet or table to read is not settled");
    public static readonly ErrorCode BrokenRow = new(207, "A row does not split into the header's columns");
    public static readonly ErrorCode NoRows = new(208, "No row of a table is left to use");
    public static readonly ErrorCode CellNotNumber = new(209, "A cell is not a number");
    public static readonly ErrorCode AmbiguousNumber = new(210, "A point or comma could mark decimals or thousands");
    public static readonly ErrorCode CellNotTime = new(211, "A cell is not a time or a date");
    public static readonly ErrorCode AmbiguousDate = new(212, "Dates can be read in more than one way");
    public static readonly ErrorCode RepeatedPeriod = new(213, "Two rows cover the same period");
    public static readonly ErrorCode BadTimeRange = new(214, "A from or to does not suit the table's times");
    public static readonly ErrorCode DateWithoutUnit = new(215, "A date is used without a time unit");
    public static readonly ErrorCode DateWithoutOrigin = new(216, "A date is used, but the start is not a date");
    public static readonly ErrorCode MoreTableProblems = new(217, "A table has more problems than are listed");
    public static readonly ErrorCode DoubtfulTotal = new(218, "A sum of rows may count cases twice");
}
