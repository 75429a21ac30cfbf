using HepBayes.Data.Formats;
using HepBayes.Data.Times;

namespace HepBayes.Data.Layouts;

/// <summary>
/// A table laid out for reading writes a year once for a block of rows. This gives it to each of them.
/// </summary>
/// <param name="rows">Changed in place.</param>
/// <param name="labels">The columns that may name groups.</param>
internal sealed class TimeBlocks(List<SheetRow> rows, int[] values, int[] labels, Reading reading)
{
    /// <param name="times">The time columns, from the shortest period to the longest.</param>
    public void FillDown(int[] times)
    {
        FillGroups(times[0]);
        foreach (var column in times.Skip(1))
        {
            var above = Cell.Blank;
            for (var i = 0; i < rows.Count; i++)
            {
                var (cell, hasPart) = (rows[i][column], !rows[i][times[0]].IsBlank);
                if (cell.IsBlank && hasPart && !above.IsBlank)
                {
                    Fill(i, column, above);
                }
                else if (!cell.IsBlank && (hasPart || TimeCell.IsTime(cell)))
                {
                    above = cell;
                }
            }
        }
    }

    /// <summary>
    /// For one column that reads "2018 Jan", "Feb", or has each year as a heading. False if it is not like that.
    /// </summary>
    public bool CarryYears(int time)
    {
        var (year, carried, headings) = ((int?)null, false, new HashSet<int>());
        for (var i = 0; i < rows.Count && (i > 0 || rows.Exists(row => TimeCell.IsPartOfYear(row[time]))); i++)
        {
            var cell = TimeCell.Bare(rows[i][time]);
            if (year is not null && TimeCell.IsPartOfYear(cell))
            {
                Fill(i, time, new($"{year} {cell.Text}"));
                carried = true;
            }
            else if (DateText.Split(cell.Text).WithoutYear() is { } dated)
            {
                year = dated.Year;
                if (dated.Shape.Length == 0 && i + 1 < rows.Count && TimeCell.IsPartOfYear(rows[i + 1][time]))
                {
                    reading.Skip(rows[i], "a year, as the heading or total of the rows below");
                    headings.Add(rows[i].Line);
                }
            }
        }

        rows.RemoveAll(row => headings.Contains(row.Line));
        return carried;
    }

    /// <summary>
    /// Blank times are filled only where the same groups come round in each block; elsewhere a blank is a slip.
    /// </summary>
    private void FillGroups(int time)
    {
        var blocks = rows.Exists(row => row[time].IsBlank) && labels.Length > 0 ? Blocks(time) : [];
        var names = labels
            .Where(column => rows.Exists(row => !row[column].IsBlank && !Numbers.IsNumber(row[column])))
            .ToList();
        string Group(int i) =>
            string.Join('\t', (names.Count > 0 ? names : [.. labels.Take(1)]).Select(column => rows[i][column].Text));
        var blocksOf = blocks
            .SelectMany(block => block.Select(Group).Distinct())
            .CountBy(group => group)
            .ToDictionary();

        // A row that stands only at the very end is the grand total.
        if (blocks is [_, .., [_, .., var final] lastBlock] && blocksOf[Group(final)] == 1 && IsGrandTotal(final))
        {
            lastBlock.Remove(final);
        }

        var blanks = blocks.SelectMany(block => block.Skip(1)).ToList();
        var isBlocked =
            2 * blocks.Count(block => block.Count > 1) > blocks.Count
            && blanks.Exists(i => TotalNames.CountIn(rows[i]) <= TotalNames.CountIn(rows[blocks[0][0]]))
            && blanks.TrueForAll(i => Group(i).Trim().Length > 0 && Group(i) != Group(i - 1))
            && (blocks.Count == 1 ? names.Count > 0 : 2 * blanks.Count(i => blocksOf[Group(i)] > 1) >= blanks.Count);
        if (!isBlocked)
        {
            return;
        }

        var headings = new HashSet<int>();
        foreach (var block in blocks)
        {
            var first = rows[block[0]];
            block.Skip(1).ToList().ForEach(i => Fill(i, time, first[time]));
            if (first.Filled == 1 && block.Count > 1)
            {
                reading.Skip(first, "a time, as the heading of the rows below");
                headings.Add(first.Line);
            }
        }

        rows.RemoveAll(row => headings.Contains(row.Line));
    }

    /// <summary>The index of each row that has a time, with those of the rows under it that have none.</summary>
    private List<List<int>> Blocks(int time)
    {
        var (blocks, isOpen) = (new List<List<int>>(), false);
        foreach (var (i, row) in rows.Index())
        {
            if (!row[time].IsBlank)
            {
                isOpen = TimeCell.IsTime(row[time]) || row.Filled > 1;
                blocks.AddRange(
                    isOpen
                        ?
                        [
                            [i],
                        ]
                        : []
                );
            }
            else if (isOpen && (row.Filled > 1 || row.Cells.Length > values.DefaultIfEmpty().Min()))
            {
                blocks[^1].Add(i);
            }
        }

        return blocks;
    }

    private bool IsGrandTotal(int index) =>
        TotalNames.CountIn(rows[index]) > 0
        || values.Any(column =>
            rows.Take(index).Sum(row => Numbers.Parse(row[column], '.')) == Numbers.Parse(rows[index][column], '.')
        );

    private void Fill(int index, int column, Cell cell)
    {
        rows[index] = rows[index].With(column, cell);
        reading.Note("A year or date that is written once was given to the rows below it.");
    }
}
