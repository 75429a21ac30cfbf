using HepBayes.Errors;
using HepBayes.Language;

namespace HepBayes.Analysis.Forecasting;

/// <summary>Picks scenarios by name. Null stands for the baseline, in which nothing is changed.</summary>
internal static class Scenarios
{
    private const string All = "all";

    /// <summary>The word baseline, made distinct from the study's own names.</summary>
    public static string BaselineName(StudyDefinition study) =>
        study.Scenarios.Any(scenario => scenario.Name == "baseline") ? "no scenario" : "baseline";

    public static string NameOf(StudyDefinition study, Scenario? scenario) => scenario?.Name ?? BaselineName(study);

    /// <summary>Beside the study's own names, <c>baseline</c> and <c>all</c> are understood.</summary>
    public static List<Scenario?> Named(StudyDefinition study, IEnumerable<string> names) =>
        [
            .. names
                .SelectMany(name => name.Split(',', StringSplitOptions.TrimEntries))
                .SelectMany(name => Find(study, name))
                .Distinct(),
        ];

    public static Scenario? One(StudyDefinition study, string name) =>
        Named(study, [name]) is [var only]
            ? only
            : throw new InputException(
                ErrorCode.BadSetting,
                Setting.Scenarios.Place,
                $"'{name}' names several scenarios.",
                "Name one at a time."
            );

    private static Scenario?[] Find(StudyDefinition study, string name)
    {
        List<string> known = [.. study.Scenarios.Select(scenario => scenario.Name)];
        return known.IndexOf(name) is >= 0 and var index ? [study.Scenarios[index]]
            : name == BaselineName(study) ? [null]
            : name == All ? [null, .. study.Scenarios]
            : throw new InputException(
                ErrorCode.UnknownScenario,
                Setting.Scenarios.Place,
                $"{study.Name} has no scenario '{name}'.",
                known.Count == 0
                    ? "It has none. Add a line such as: scenario fewer_contacts from 2020: beta = beta / 2"
                    : Spelling.Suggest(
                        name,
                        known,
                        $"Name one of {string.Join(", ", known)}; or {BaselineName(study)}, or {All}."
                    )
            );
    }
}
