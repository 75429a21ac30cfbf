using HepBayes.Errors;

namespace HepBayes.Data.Times;

/// <summary>A data line's <c>from</c> and <c>to</c>. Both are included, and on calendar rows a year or month means all of it.</summary>
internal sealed class Window
{
    private readonly TimeLabel? from;
    private readonly TimeLabel? to;

    public Window(TableRequest request, TimeLabel example, bool sundayWeeks)
    {
        from = Bound(request.From, request, example, sundayWeeks);
        to = Bound(request.To, request, example, sundayWeeks);
    }

    public bool IsBefore(TimeLabel label) => from is { } bound && Position(label, bound) < Position(bound.Begin, label);

    public bool IsAfter(TimeLabel label) =>
        to is { } bound
        && (bound.Grain == Grain.Number ? label.Number > bound.Number : Position(label, bound) >= Position(bound.End, label));

    private static double Position(TimeLabel label, TimeLabel bound) =>
        label.Grain == Grain.Week && bound.Grain > Grain.Week ? label.Midweek.DayNumber : label.Order;

    private static double Position(Moment edge, TimeLabel label) =>
        edge.Date is not { } date ? edge.Number
        : label.Grain == Grain.Number ? Timeline.DecimalYear(date)
        : date.DayNumber;

    private static TimeLabel? Bound(Word? word, TableRequest request, TimeLabel example, bool sundayWeeks)
    {
        if (word is null)
        {
            return null;
        }

        var bound = Moments.Read(word.Text, sundayWeeks);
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
