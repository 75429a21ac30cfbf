using System.Text.RegularExpressions;
using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Reporting;

namespace HepBayes.Workbench.Tables;

internal sealed record StarterQuestion(string Path, TableChoice Choice, double Population);

/// <summary>The text of a first study for a table: <c>starter.hb</c>, with numbers on the table's scale.</summary>
internal static partial class StarterStudy
{
    public const string Mean = "total(contact)";

    /// <summary>The starter's infection lasts about this many of the table's periods.</summary>
    private const double PeriodsInfectious = 4;

    /// <summary>A placeholder: the first power of ten above all the cases.</summary>
    public static double UsualPopulation(DatedTable table) =>
        Math.Pow(10, Math.Floor(Math.Log10(Math.Max(1, TableImport.Values(table).Sum(Math.Abs)))) + 1);

    /// <summary>A prior for the noise of <see cref="TableImport.ObserveLine"/>.</summary>
    public static string NoiseLine(DatedTable table) =>
        TableImport.AreCounts(table) ? "size ~ loguniform(1, 1000)"
        : TableImport.Values(table).All(value => value > 0) ? "noise ~ normal(0, 1) in (0, inf)"
        : $"noise ~ normal(0, {Rounded(TableImport.Values(table).Max(Math.Abs))}) in (0, inf)";

    public static object For(StarterQuestion question)
    {
        var (file, choice) = (TableImport.Open(question.Path), question.Choice);
        var table = TableImport.Rows(file, choice);
        var values = TableImport.Values(table).ToList();
        if (!(question.Population > values.Sum()))
        {
            throw new InputException(
                ErrorCode.BadSetting,
                null,
                $"The people at risk must be more than the {Numerals.Of(values.Sum(), 6)} cases in the table.",
                "Give the size of the population that the cases come from."
            );
        }

        var first = table.Rows[0];
        var timeline = new Timeline(choice.Unit, first.Begin);
        var period = timeline.ToTime(first.End, first.Place) - timeline.ToTime(first.Begin, first.Place);
        var gamma = 1 / (PeriodsInfectious * (period > 0 ? period : 1));
        var most = question.Population / 2;
        var infectious = Math.Min(most / 2, PeriodsInfectious * values.FirstOrDefault(value => value > 0, 1) / 2);
        var name = Path.GetFileName(file.Name);
        var fields = new Dictionary<string, string>
        {
            ["file"] = PlainText.OneLine(name),
            ["unit"] = choice.Unit.ToString().ToLowerInvariant(),
            ["population"] = $"{question.Population}",
            ["beta"] = Rounded(2 * gamma),
            ["gamma"] = Rounded(gamma),
            ["infectious"] = Rounded(infectious),
            ["fewest"] = Rounded(infectious / 100),
            ["most"] = Rounded(Math.Min(most, 100 * infectious)),
            ["data"] = choice.DataLine(name),
            ["observe"] = TableImport.ObserveLine(table, choice.Column, Mean),
            ["noise"] = NoiseLine(table),
        };
        using var template = new StreamReader(typeof(StarterStudy).Assembly.GetManifestResourceStream("starter.hb")!);
        return new { Text = Field().Replace(template.ReadToEnd(), field => fields[field.Groups[1].Value]) };
    }

    private static string Rounded(double value) => $"{Numerals.Round(value, 2)}";

    [GeneratedRegex(@"\{(\w+)\}")]
    private static partial Regex Field();
}
