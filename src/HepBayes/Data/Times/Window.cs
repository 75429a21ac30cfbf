using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>
/// A data line's <c>from</c> and <c>to</c>. Both are included, and on calendar rows a year or month means all of it.
/// </summary>
internal sealed class Window
{
    private readonly TimeLabel? from;
    private readonly TimeLabel? to;

    public Window(TableRequest request, TimeLabel example, WeekKind weeks)
    {
        from = Bound(request.From, request, example, weeks);
        to = Bound(request.To, request, example, weeks);
    }

    public TimeLabel? From => from;

    public TimeLabel? To => to;

    public bool Contains(TimeLabel label) => !IsBefore(label) && !IsAfter(label);

    public bool IsBefore(TimeLabel label) => from is { } bound && Position(label, bound) < Position(bound.Begin, label);

    public bool IsAfter(TimeLabel label) =>
        to is { } bound
        && (
            bound.Grain == Grain.Number
                ? label.Number > bound.Number
                : Position(label, bound) >= Position(bound.End, label)
        );

    private static double Position(TimeLabel label, TimeLabel bound) =>
        label.Grain == Grain.Week && bound.Grain > Grain.Week ? label.Midweek.DayNumber : label.Order;

    private static double Position(Moment edge, TimeLabel label) =>
        edge.Date is not { } date ? edge.Number
        : label.Grain == Grain.Number ? Timeline.DecimalYear(date)
        : date.DayNumber;

    private static TimeLabel? Bound(Word? word, TableRequest request, TimeLabel example, WeekKind weeks)
    {
        if (word is null)
        {
            return null;
        }

        // Among years, 2008/09 is the fiscal year that begins in 2008, and no September.
        var bound =
            example.Grain == Grain.Year && DateText.Split(word.Text).WithoutSpan() is { Shape: "", Year: { } first }
                ? TimeLabel.Of(Grain.Year, first)
                : TimeText.Read(word.Text, weeks);
        if (example.Grain != Grain.Number && bound is { Grain: Grain.Number, Number: var year })
        {
            bound = double.IsInteger(year) ? TimeLabel.Of(Grain.Year, (int)year) : null;
        }
        else if (
            example.Grain == Grain.Number
            && bound?.Grain != Grain.Number
            && !(request.Unit is null or TimeUnit.Years && TimeLabel.IsYear(Math.Floor(example.Number)))
        )
        {
            bound = null;
        }

        return bound
            ?? throw new InputException(
                ErrorCode.BadTimeRange,
                word.Place,
                $"{CellText.Quote(word.Text)} is not a time like those of {request.File.Text}.",
                $"Write it like {example}."
            );
    }
}
