using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language;

/// <summary>A condition on the states that should hold by some time.</summary>
internal sealed record Target(string Name, Expr Condition, double By, Place Place)
{
    /// <summary>The number that a quantity is compared with, or null if the condition is of another kind.</summary>
    public double? Bound =>
        Condition.Op is Op.Less or Op.LessOrEqual
            ? Array.Find(Condition.Operands, side => side.IsConstant)?.Value
            : null;

    /// <param name="by">Where the time was written.</param>
    public static Target Checked(string name, Expr condition, double time, Model model, Place place, Place by)
    {
        if (!condition.IsCondition)
        {
            throw new InputException(
                ErrorCode.BadValue,
                place,
                $"The target {name} is not a condition that can be met or missed.",
                "Compare something with its goal, as in: target elimination: I / N <= 0.001 by 2030"
            );
        }

        if (condition.Find(Op.Total).Length > 0 || condition.Has(Uses.Column | Uses.Impulse))
        {
            throw new InputException(
                ErrorCode.Misplaced,
                place,
                "A target is read at one time, so it cannot use total(), R0 or a pulse.",
                "Write it in states and parameters. A flow's name gives its rate, and cumulative() its sum so far."
            );
        }

        return time > model.Start
            ? new(name, condition, time, place)
            : throw new InputException(
                ErrorCode.BadValue,
                by,
                $"The target {name} is not due after the model's start.",
                "Give a later time or date after by. It is a time, not a length of time."
            );
    }
}
