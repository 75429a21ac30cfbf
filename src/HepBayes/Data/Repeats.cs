using HepBayes.Data.Formats;
using HepBayes.Data.Layouts;
using HepBayes.Data.Times;
using HepBayes.Errors;

namespace HepBayes.Data;

/// <summary>
/// What to do when several rows have one period: as <c>repeats</c> says, or refuse and say what sets them apart.
/// </summary>
internal sealed class Repeats
{
    private readonly Table table;
    private readonly ValueReader values;
    private readonly Reading reading;
    private readonly HashSet<string> declaredTotals;
    private readonly List<(int Column, string Key)> foundTotals = [];
    private readonly SortedSet<int> totalLines = [];
    private readonly List<(string Label, SheetRow Row, int Column)> spoiltSums = [];
    private readonly HashSet<int> columnsWithSums = [];

    /// <param name="periods">The rows of each period that will be asked for.</param>
    public Repeats(Table table, List<List<Entry>> periods, ValueReader values, Reading reading)
    {
        (this.table, this.values, this.reading) = (table, values, reading);
        declaredTotals = [.. (reading.Options.Totals ?? []).Select(Spellings.Key)];
        if (reading.Options.Repeats == "sum" && !reading.IsLegacy && periods.Exists(entries => entries.Count > 1))
        {
            CheckDeclaredTotals(periods);
            FindTotals(periods);
            RefuseOverlap(periods);
        }
    }

    /// <summary>The numbers of one period, and the first row that they come from.</summary>
    /// <param name="fitted">False after <c>to</c>.</param>
    public RowValues Resolve(List<Entry> entries, TimeLabel time, bool fitted)
    {
        var (label, kept) = (time.ToString(), entries.Count == 1 ? entries : Kept(entries, time));
        var parts = kept.ConvertAll(entry => values.Read(entry, label, fitted));
        var sum = new double[parts[0].Length];
        for (var column = 0; column < sum.Length; column++)
        {
            sum[column] = parts.Sum(part => part[column]);
            if (fitted && !double.IsNaN(sum[column]))
            {
                columnsWithSums.Add(column);
            }
            else if (fitted && parts.Exists(part => !double.IsNaN(part[column])))
            {
                spoiltSums.Add((label, kept[parts.FindIndex(part => double.IsNaN(part[column]))].Row, column));
            }
        }

        var signs = kept.ConvertAll(entry => fitted ? values.CensoringOf(entry) : []);
        if (kept.Count > 1 && signs.FindIndex(sign => sign.Length > 0) is >= 0 and var bound)
        {
            throw reading.Fail(
                ErrorCode.CellNotNumber,
                kept[bound].Row,
                $"Row {kept[bound].Row.Line} gives a bound, such as <5, "
                    + $"which cannot be added to the other rows of {label}.",
                "Fit the rows apart, by a group or with `repeats keep`, or list such cells after `missing`."
            );
        }

        return new(sum, kept[0].Row) { Censoring = signs[0] };
    }

    /// <summary>Tells of the totals that were left out, and of the sums that a missing part made missing.</summary>
    public void Finish()
    {
        reading.ThrowIfFailed();
        if (totalLines.Count > 0)
        {
            reading.Note($"Rows of totals were left out of the sums: {Reading.Lines([.. totalLines])}.");
        }

        const string Remedy =
            "If blanks and dashes mean none, add `blank zero` to the data line. Or choose rows with `where`.";
        foreach (var spoilt in spoiltSums.GroupBy(sum => sum.Column))
        {
            var message =
                $"{reading.Request.Columns[spoilt.Key].Text} is blank or missing in "
                + $"{Reading.Lines([.. spoilt.Select(sum => sum.Row.Line).Distinct()])}, "
                + $"so there is no sum for {CellText.List(spoilt.Select(sum => sum.Label))}.";
            reading.Warn(
                columnsWithSums.Contains(spoilt.Key) || reading.IsLegacy
                    ? $"{message} {Remedy}"
                    : throw reading.Fail(ErrorCode.NoRows, spoilt.First().Row, message, Remedy)
            );
        }
    }

    private List<Entry> Kept(List<Entry> entries, TimeLabel label)
    {
        switch (reading.Options.Repeats)
        {
            case "first" or "last":
                reading.Note($"Of the rows that share a period, the {reading.Options.Repeats} was kept.");
                return [reading.Options.Repeats == "first" ? entries[0] : entries[^1]];
            case "sum":
                reading.Note("Rows that share a period were added up.");
                var parts = WithoutTotals(entries);
                totalLines.UnionWith(
                    entries.Select(entry => entry.Row.Line).Except(parts.Select(part => part.Row.Line))
                );
                return parts;
        }

        var (first, second) = (entries[0].Row, entries[1].Row);
        var columns = Enumerable
            .Range(0, table.Header.Width)
            .Where(column =>
                first[column] != second[column]
                && !first[column].IsBlank
                && table.Header.Labels[column].Length > 0
                && !TimeCell.IsTime(table.Header.Row[column])
                && !entries[0].Values.Contains(first[column])
                && !entries[0].Time.Contains(first[column])
            );
        var apart = columns
            .OrderBy(column => Numbers.IsNumber(first[column]))
            .Select(column =>
                "Choose one series, as in "
                + $"`where {Name(table.Header.Labels[column])} = {CellText.Quote(first[column].Text)}`, or add"
            )
            .FirstOrDefault();
        throw reading.Fail(
            ErrorCode.RepeatedPeriod,
            second,
            first.Line == second.Line
                ? $"{label} is repeated in the header."
                : $"{label} is repeated: rows {first.Line} and {second.Line} both cover it.",
            $"{apart ?? "Delete the duplicate, or add"} `repeats sum` to the data line to add such rows up "
                + "(`repeats first` and `repeats last` keep one; `repeats keep` fits each; "
                + "`repeats count` counts a row for each case)."
        );
    }

    /// <summary>A word that every row has, such as an age of "All", marks no total among them.</summary>
    private List<Entry> WithoutTotals(List<Entry> entries)
    {
        var marks = entries.ConvertAll(entry => TotalMarks(entry.Row));
        var fewest = marks.Min();
        return [.. entries.Where((_, i) => marks[i] == fewest)];
    }

    private int TotalMarks(SheetRow row) =>
        (reading.IsLegacy ? row.Texts.Count(TotalNames.IsLegacy) : TotalNames.CountIn(row))
        + (declaredTotals.Count == 0 ? 0 : row.Texts.Count(text => declaredTotals.Contains(Spellings.Key(text))))
        + foundTotals.Count(total => Spellings.Key(row[total.Column].Text) == total.Key);

    private void CheckDeclaredTotals(List<List<Entry>> periods)
    {
        var texts = periods.SelectMany(entries => entries).SelectMany(entry => entry.Row.Texts);
        foreach (var name in reading.Options.Totals ?? [])
        {
            if (!texts.Any(text => Spellings.Key(text) == Spellings.Key(name)))
            {
                reading.Warn($"`totals` names {CellText.Quote(name)}, which no row has.");
            }
        }
    }

    private void FindTotals(List<List<Entry>> periods)
    {
        if (reading.Options.Totals is not null || reading.Request.Columns.Count == 0)
        {
            return;
        }

        // A column of other measurements has more values than a period has rows, and names no groups.
        var (entries, maxGroups) = (periods.SelectMany(period => period).ToList(), periods.Max(period => period.Count));
        var columns = table.LabelColumns(reading).OrderBy(column => Numbers.IsNumber(entries[0].Row[column]));
        foreach (var column in columns)
        {
            var names = entries.Select(entry => entry.Row[column]).Distinct().ToList();
            if (names.Count < 3 || (names.Count > maxGroups && names.Exists(Numbers.IsNumber)))
            {
                continue;
            }

            var totals = new GroupTotals(periods.ConvertAll(WithoutTotals), column, values, reading).Find();
            foundTotals.AddRange(totals.Select(name => (column, Spellings.Key(name))));
            if (totals.Count > 0)
            {
                reading.Warn(
                    "Left out of the sums, as they equal the sum of other rows in every period: "
                        + $"{CellText.List(totals)}. "
                        + "To add them in, write `totals none`."
                );
            }
        }
    }

    /// <summary>A table that lists its cases by sex and then again by age adds up to twice its own total.</summary>
    private void RefuseOverlap(List<List<Entry>> periods)
    {
        (Entry Total, double Ratio)? Compared(List<Entry> entries)
        {
            var parts = WithoutTotals(entries);
            var total = entries
                .Where(entry =>
                    TotalMarks(entry.Row) > TotalMarks(parts[0].Row) && !entry.Row.Texts.Any(TotalNames.IsAverage)
                )
                .ToList();
            return total is [var only] && values.Peek(only, 0) > 0
                ? (only, parts.Sum(part => values.Peek(part, 0)) / values.Peek(only, 0))
                : null;
        }

        const double MinRatio = 1.5;
        var compared = periods
            .Where(_ => reading.Request.Columns.Count > 0)
            .Select(Compared)
            .Where(pair => pair is not null)
            .ToList();
        if (
            reading.Options.Totals is null
            && compared is [var (example, ratio), ..]
            && compared.TrueForAll(pair => pair!.Value.Ratio > MinRatio)
        )
        {
            var excess =
                $"The rows that share a period add up to {Cell.Of(Math.Round(ratio, 2)).Text} times the total in "
                + $"row {example.Row.Line}.";
            const string Remedy =
                "If groups overlap, choose the total with `where`, or list the rows to leave out after `totals`.";
            reading.Warn(
                compared.TrueForAll(pair => pair!.Value.Ratio == Math.Round(ratio))
                    ? throw reading.Fail(ErrorCode.DoubtfulTotal, example.Row, excess, Remedy)
                    : $"{excess} {Remedy}"
            );
        }
    }

    private static string Name(string label) =>
        label.Length < 40 && label.All(c => char.IsLetter(c) || c == '_') ? label : CellText.Quote(label);
}
