using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Thresholds;

internal static class ExtraReport
{
    /// <summary>An expression of parameters, R0 and components, which is also its name.</summary>
    public static Report Parse(Model model, string text)
    {
        var value = StudyLoader.ParseExpression(model, text, Setting.Expressions);
        return value.HasOnly(Uses.Parameter | Uses.Column)
            ? new(text, value, "")
            : throw new InputException(
                ErrorCode.Misplaced,
                Setting.Expressions.Place,
                $"'{text}' changes with time.",
                $"Use parameters, R0 and components here, and simulate {Setting.Expressions} for states."
            );
    }
}
