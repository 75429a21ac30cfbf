using HepBayes.Data;
using HepBayes.Data.Formats;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Language.Syntax;
using HepBayes.Reporting;
using HepBayes.Workbench.Files;

namespace HepBayes.Workbench.Tables;

/// <param name="Study">The study that is to name the table, or empty for a new one beside it.</param>
/// <param name="Choice">Null for a guess.</param>
/// <param name="Sheet">The sheet to guess in, or null for the first.</param>
internal sealed record TableQuestion(string Path, string Study, TableChoice? Choice = null, string? Sheet = null)
{
    /// <summary>What the study expects a row to hold, for its <c>observe</c> line.</summary>
    public string Mean { get; init; } = StarterStudy.Mean;
}

/// <summary>A table as it is in its file and as it is read, with the lines that a study needs for it.</summary>
internal static class TableImport
{
    private const int RowsShown = 200;
    private const int RawRowsShown = 30;
    private const int RawColumnsShown = 30;

    public static object Read(TableQuestion question)
    {
        var file = Open(question.Path);
        var choice = question.Choice;
        var sheets = TableFile
            .Read(file.Content, new(new(new(file.Name, new(file.Name)), [], [])))
            .FindAll(sheet => sheet.Rows.Count > 0);
        var sheet = sheets.Find(one => one.Name == (choice?.Sheet ?? question.Sheet))
            ?? sheets.MinBy(one => one.Hidden)!;
        var survey = new SheetSurvey(sheet);
        choice ??= FirstReadable(file, [.. survey.Guesses(namesSheet: sheets.Count > 1)]);

        DatedTable? table = null;
        ShownProblem[] problems = [];
        try
        {
            table = Rows(file, choice);
        }
        catch (InputException error)
        {
            problems = ShownProblem.AllOf(error);
        }

        var from = Path.GetDirectoryName(question.Study.Length > 0 ? FolderPaths.OfStudy(question.Study) : file.Name);
        return new
        {
            choice,
            problems,
            Sheets = sheets.Count > 1 ? sheets.Select(one => one.Name) : [],
            survey.Columns,
            survey.Filters,
            Raw = sheet.Rows.Take(RawRowsShown).Select(row => row.Texts.Take(RawColumnsShown).Prepend($"{row.Line}")),
            DataLine = choice.DataLine(Path.GetRelativePath("./" + from, file.Name).Replace('\\', '/')),
            Reading = table is null ? null : Describe(table, choice, question.Mean),
        };
    }

    public static SourceFile Open(string path) =>
        SourceFile.FromText("", "study.hb").Beside(new(FolderPaths.Relative(path), new(path)), TableLimits.FileBytes);

    /// <summary>Whole numbers are read as counts, in which 13,445 is thousands.</summary>
    public static DatedTable Rows(SourceFile file, TableChoice choice)
    {
        var problems = new ProblemList();
        var statements = Parser.Parse(SourceFile.FromText(choice.DataLine(file.Name), "the data line"), problems);
        problems.ThrowIfAny();
        var place = new Place(file.Name);
        var request = ((DataStatement)statements[0]).Request with
        {
            File = new(file.Name, place),
            Columns = [new(choice.Column, place)],
            Unit = choice.Unit,
            UsesPeriods = true,
            Censorable = [choice.Column],
        };
        var counts = TableReader.Read(file.Content, request with { Counts = [choice.Column] });
        return AreCounts(counts) ? counts : TableReader.Read(file.Content, request);
    }

    public static IEnumerable<double> Values(DatedTable table) =>
        table.Rows.Select(row => row.Values[0]).Where(double.IsFinite);

    public static bool AreCounts(DatedTable table) => Values(table).All(value => value >= 0 && double.IsInteger(value));

    /// <summary>An <c>observe</c> line that the values are possible under.</summary>
    public static string ObserveLine(DatedTable table, string column, string mean)
    {
        var likelihood =
            AreCounts(table) ? $"negbinomial({mean}, size)"
            : Values(table).All(value => value > 0) ? $"lognormal(log({mean}), noise)"
            : $"normal({mean}, noise)";
        return $"observe {TableChoice.Word(Formats.PlainText.OneLine(column))} ~ {likelihood}";
    }

    /// <summary>The first guess that the reader accepts, with the unit of its periods.</summary>
    private static TableChoice FirstReadable(SourceFile file, List<TableChoice> guesses)
    {
        foreach (var choice in guesses)
        {
            try
            {
                return Rows(file, choice).Rows[0] is { Begin.Date: { } begin, End.Date: { } end }
                    ? choice with
                    {
                        Unit = UnitFor(end.DayNumber - begin.DayNumber),
                    }
                    : choice;
            }
            catch (InputException)
            {
                // The page shows what is wrong with the plain guess.
            }
        }

        return guesses[0];
    }

    private static TimeUnit UnitFor(int daysInPeriod) =>
        daysInPeriod switch
        {
            < 7 => TimeUnit.Days,
            < 28 => TimeUnit.Weeks,
            < 89 => TimeUnit.Months,
            _ => TimeUnit.Years,
        };

    private static object Describe(DatedTable table, TableChoice choice, string mean)
    {
        static string When(Moment moment) =>
            moment.Date is { } date ? TimeText.Text(date) : Numerals.Exact(moment.Number);
        static string Value(DatedRow row) =>
            double.IsNaN(row.Values[0]) ? "missing"
            : row.Censoring is [not Censoring.None] ? $"{Numerals.Exact(row.Values[0])} (a bound)"
            : Numerals.Exact(row.Values[0]);
        var shown = table.Rows.Take(RowsShown);
        return new
        {
            table.Rows.Count,
            table.Notes,
            table.Log.Warnings,
            Rows = shown.Select(row => new[] { row.Label, When(row.Begin), When(row.End), Value(row) }),
            ObserveLine = ObserveLine(table, choice.Column, mean),
            NoiseLine = StarterStudy.NoiseLine(table),
            Population = StarterStudy.UsualPopulation(table),
        };
    }
}
