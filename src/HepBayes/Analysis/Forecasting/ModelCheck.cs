using HepBayes.Data;
using HepBayes.Language;
using HepBayes.Reproduction;
using HepBayes.Reproduction.Structure;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>What a model does at its default values that a user should see before fitting it.</summary>
internal sealed record ModelCheck(IReadOnlyList<MeanStay> Stays, IReadOnlyList<string> Warnings)
{
    public static ModelCheck Of(StudyDefinition study)
    {
        var end = study.LastTime ?? (study.Model.Start + Horizon(study.Unit));
        var aboutR0 = Task.Run(() => AboutR0(study));
        var faults = new StateWatch(study.Model, [], end).Find([], 1);
        var where = study.Priors.Count > 0 ? "at the default values" : "";
        var warnings = faults.Select(fault => fault.Describe(study, where));
        return new(MeanStay.Of(study.Model), [.. study.Warnings, .. warnings, .. aboutR0.GetAwaiter().GetResult()]);
    }

    private static List<string> AboutR0(StudyDefinition study)
    {
        if (!study.Model.HasR0)
        {
            return [];
        }

        var structure = InfectionStructure.Of(study.Model, study.Unknowns);
        var hasInfection = structure.Rates.Values.Any(rate => rate.Has(Uses.New));
        var strains =
            study.Model.Groups.Count > 0 && hasInfection
                ? Strain.AllOf(new(structure, new Kinks(structure).Smoothed))
                : [];
        return [.. structure.Warnings(), .. R0Reviewer.AboutGroups(strains, structure.Model)];
    }

    /// <summary>How far a model without data is followed: ten years, or a hundred if it counts in years.</summary>
    private static double Horizon(TimeUnit? unit) =>
        unit switch
        {
            TimeUnit.Days => 3653,
            TimeUnit.Weeks => 522,
            TimeUnit.Months => 120,
            TimeUnit.Years => 100,
            _ => 1000,
        };
}
