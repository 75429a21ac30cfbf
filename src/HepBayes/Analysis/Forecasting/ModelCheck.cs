using HepBayes.Data;
using HepBayes.Language;
using HepBayes.Reproduction.Structure;
using HepBayes.Solving;

namespace HepBayes.Analysis.Forecasting;

/// <summary>What a model does at its default values that a user should see before fitting it.</summary>
internal sealed record ModelCheck(IReadOnlyList<MeanStay> Stays, IReadOnlyList<string> Warnings)
{
    public static ModelCheck Of(StudyDefinition study)
    {
        var end = study.LastTime ?? (study.Model.Start + Horizon(study.Unit));
        var faults = new StateWatch(study.Model, [], end).Find([], 1);
        var where = study.Priors.Count > 0 ? "at the default values" : "";
        var warnings = faults.Select(fault => fault.Describe(study, where));
        var aboutR0 = study.Model.HasR0 ? InfectionStructure.Of(study.Model, study.Unknowns).Warnings() : [];
        return new(MeanStay.Of(study.Model), [.. study.Warnings, .. warnings, .. aboutR0]);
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
