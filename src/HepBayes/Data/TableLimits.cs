using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>The largest tables that are read. A file at any of these limits fits in 1 GB of memory.</summary>
internal static class TableLimits
{
    public const long FileBytes = 32L << 20;
    public const long UnpackedBytes = 64L << 20;
    public const int Rows = 250_000;
    public const int Columns = 16_384;
    public const int Cells = 2_500_000;

    /// <summary>Rows of one sheet, empty ones included.</summary>
    public const int SpannedRows = 2_000_000;

    /// <summary>Rows times columns of a sheet's used range, empty cells included.</summary>
    public const long SpannedCells = 100_000_000;

    public static InputException Exceeded(string file, long limit, string what) =>
        new(
            ErrorCode.TableTooLarge,
            new Place(file),
            FormattableString.Invariant($"The file has more than {limit:N0} {what}, which is the limit."),
            "Save only the rows and columns that the study needs, as a new CSV file."
        );
}
