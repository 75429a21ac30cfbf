using HepBayes.Data;
using HepBayes.Language.Syntax;

namespace HepBayes.Language.Passes;

/// <summary>
/// Gives the dates in expressions their model time, and warns of what looks like a date but is arithmetic.
/// </summary>
/// <param name="timeline">Null if the model has no time unit. It is asked for only if there is a date.</param>
internal sealed class DateReader(Lazy<Timeline>? timeline, List<string> warnings)
{
    public List<string> Warnings => warnings;

    /// <summary>The reading of an expression that holds in this model.</summary>
    public ExprSyntax Choose(DatedTerm term)
    {
        foreach (var literal in term.Literals.Where(literal => literal.Date is null || timeline is null))
        {
            var remedy = literal.Date is null
                ? $"A date is a valid YYYY-MM-DD from {DateLiteral.FirstYear} to {DateLiteral.LastYear}."
                : "A date needs a time unit, such as: time in days.";
            var warning =
                $"{literal.Place}: {literal.Text} looks like a date, but is read as arithmetic. {remedy} "
                + "If you mean arithmetic, put spaces around the signs.";
            if (!warnings.Contains(warning))
            {
                warnings.Add(warning);
            }
        }

        return timeline is null ? term.AsArithmetic : term.WithDates;
    }

    /// <summary>A plain number needs no timeline, and a date without a time unit is refused.</summary>
    public double TimeOf(Moment moment, Errors.Place place) =>
        moment.Date is null ? moment.Number : (timeline?.Value ?? new(null, default)).ToTime(moment, place);

    public double TimeOf(DateSyntax date) => timeline!.Value.ToTime(Moment.Of(date.Date), date.Place);
}
