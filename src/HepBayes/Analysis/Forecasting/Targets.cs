using HepBayes.Errors;
using HepBayes.Language;

namespace HepBayes.Analysis.Forecasting;

internal static class Targets
{
    /// <summary>One of the study's by its name, or one written out as <c>CONDITION by TIME</c>.</summary>
    public static Target Find(StudyDefinition study, string text)
    {
        var (name, place) = (text.Trim(), Setting.Target.Place);
        if (study.Targets.FirstOrDefault(target => target.Name == name) is { } named)
        {
            return named;
        }

        if (name.LastIndexOf(" by ", StringComparison.Ordinal) is > 0 and var by)
        {
            var condition = StudyLoader.ParseExpression(study.Model, name[..by], Setting.Target);
            var time = study.TimeOf(new(name[(by + " by ".Length)..].Trim(), place));
            return Target.Checked(name[..by].Trim(), condition, time, study.Model, place, place);
        }

        throw new InputException(
            ErrorCode.UnknownName,
            place,
            $"{study.Name} has no target '{name}'.",
            Spelling.Suggest(
                name,
                study.Targets.Select(target => target.Name),
                "Name a target line, or write one out, such as \"I / N <= 0.001 by 2030\"."
            )
        );
    }
}
