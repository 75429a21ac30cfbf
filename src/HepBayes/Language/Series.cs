using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>
/// A stretch of model time. States are read <paramref name="At"/> its label, and totals run from begin to end.
/// </summary>
/// <param name="Columns">The row's values, for <see cref="Op.Column"/> nodes.</param>
internal record Period(double At, double Begin, double End, double[] Columns)
{
    public static Period Instant(double time) => new(time, time, time, []);
}

/// <summary>A row of a table in model time. A missing value is NaN.</summary>
internal sealed record Row(string Label, double At, double Begin, double End, double[] Columns, Place Place)
    : Period(At, Begin, End, Columns)
{
    /// <summary>Its labels in <see cref="StudyTable.KeyColumns"/>.</summary>
    public string[] Keys { get; init; } = [];

    /// <summary>Its time and its labels: <c>2006 Anhui</c>.</summary>
    public string FullLabel => string.Join(' ', [Label, .. Keys]);
}

/// <summary>What one <c>data</c> line gave.</summary>
/// <param name="LaterRows">The rows after <c>to</c>.</param>
internal sealed record StudyTable(
    SourceFile File,
    TableRequest Request,
    IReadOnlyList<Row> Rows,
    IReadOnlyList<Row> LaterRows,
    ReadingLog Log
)
{
    /// <summary>The file's name without its folder, which differs between a study and the copy in its run.</summary>
    public string Name => Path.GetFileName(File.Name);

    public IReadOnlyList<string> Notes => Log.All;

    /// <summary>What was skipped, reordered or assumed in reading, each sentence after the file's name.</summary>
    public IEnumerable<string> Remarks => Log.Remarks.Select(remark => $"{Name}: {remark}");

    /// <summary>The columns of groups and bands that tell apart the rows of one time.</summary>
    public IReadOnlyList<string> KeyColumns { get; init; } = [];

    /// <summary>The columns in which some fitted cells are bounds.</summary>
    public IReadOnlyList<CensoredColumn> Censored { get; init; } = [];

    /// <summary>A cell if it is a bound, such as <c>&lt;5</c>, and otherwise null.</summary>
    public string? BoundIn(Row row, int column) =>
        Censored.FirstOrDefault(one => one.Name == Columns[column])?.Text(row);

    /// <summary>
    /// The names of <see cref="Period.Columns"/>: those that were read, then those that censoring adds.
    /// </summary>
    public IReadOnlyList<string> Columns =>
        field ??= [.. Request.Columns.Select(column => column.Text), .. Censored.SelectMany(one => one.ExtraColumns)];
}

/// <summary>One <c>observe</c> line in one cell and band, with the rows that have a value for it.</summary>
/// <param name="Name">The column's name, made distinct if several lines observe columns of one name.</param>
/// <param name="Table">With the rows of this cell and band alone.</param>
/// <param name="Column">The observed column's position in the table's columns.</param>
/// <param name="HeldOut">Rows after the fitted window.</param>
internal sealed record Series(
    string Name,
    StudyTable Table,
    int Column,
    Distribution Family,
    Expr[] Arguments,
    IReadOnlyList<Row> Rows,
    IReadOnlyList<Row> HeldOut,
    Place Place
)
{
    /// <summary>The name without its cell and band: <c>cases</c> for <c>cases[Anhui]</c>.</summary>
    public string ArrayName { get; init; } = Name;

    /// <summary>Null without groups. The series of several bands may share one.</summary>
    public Element? Element { get; init; }

    public Expr Observed => Expr.Column(Table.Columns[Column]);

    /// <summary>Null unless some cells of the observed column are bounds.</summary>
    public CensoredColumn? Censored => Table.Censored.FirstOrDefault(column => column.Name == Observed.Name);

    public Expr LogLikelihood => Censored?.LogLikelihood(Family, Arguments) ?? Family.LogDensity(Observed, Arguments);

    public string? BoundIn(Row row) => Table.BoundIn(row, Column);

    /// <summary>The model's value for a row, on the scale of the data.</summary>
    public Expr Fitted => Family.Centre(Arguments);

    public double[] Values => [.. Rows.Select(row => row.Columns[Column])];

    /// <summary>The same rows with other observed values, such as simulated ones, none of which is censored.</summary>
    public Series WithValues(IReadOnlyList<double> values)
    {
        Row Changed(Row row, int i)
        {
            double[] columns = [.. row.Columns];
            columns[Column] = values[i];
            if (Censored is { } censored)
            {
                columns[censored.Position] = (int)Censoring.None;
            }

            return row with
            {
                Columns = columns,
            };
        }

        return this with
        {
            Rows = [.. Rows.Select(Changed)],
        };
    }
}
