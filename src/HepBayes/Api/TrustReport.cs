using HepBayes.Analysis.Trust;

namespace HepBayes;

/// <summary>What the data say about one unknown. Later releases may add values.</summary>
public enum Identifiability
{
    /// <summary>The posterior is far narrower than the prior.</summary>
    Determined,

    /// <summary>The data give only an upper or a lower limit, and a bound of the prior gives the other.</summary>
    OneSided,

    /// <summary>The data fix only a combination of it with other unknowns.</summary>
    InCombination,

    /// <summary>The posterior lies in a tail of the prior without narrowing, so prior and data may conflict.</summary>
    InPriorTail,

    /// <summary>The data say little.</summary>
    Weak,

    /// <summary>The posterior cannot be told from the prior.</summary>
    NotLearned,
}

/// <summary>How far a posterior rests on the data, and how well its model fits them.</summary>
public sealed class TrustReport
{
    internal TrustReport(TrustResult trust)
    {
        IReadOnlyList<string> Members(Ridge ridge) => [.. ridge.Members.Select(i => trust.Study.Priors[i].Name)];
        static IReadOnlyList<string> Misses(PredictiveCheck check) => [.. check.Misses.Select(miss => miss.Row.Label)];

        Unknowns = trust.Unknowns.Select(unknown => (unknown.Name, Of(unknown.Verdict))).ToByName();
        Ridges = [.. trust.Ridges.Select(Members)];
        InfluentialPriors = [.. trust.Influences.Where(one => one.Matters).Select(one => one.Prior.Name)];
        MissedRows = trust.Checks.Select(check => (check.Series.Name, Misses(check))).ToByName();
        PoorlyFitted =
        [
            .. trust.Checks.Where(check => check.MissesTooMany || check.HasRuns).Select(check => check.Series.Name),
        ];
    }

    /// <summary>Empty if the require lines leave too few draws of the prior to compare with.</summary>
    public IReadOnlyDictionary<string, Identifiability> Unknowns { get; }

    /// <summary>Sets of unknowns that trade off against each other.</summary>
    public IReadOnlyList<IReadOnlyList<string>> Ridges { get; }

    /// <summary>The unknowns on whose priors R0 depends.</summary>
    public IReadOnlyList<string> InfluentialPriors { get; }

    /// <summary>For each series, the rows outside their 95% predictive intervals, the worst first.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<string>> MissedRows { get; }

    /// <summary>The series with more misses than chance explains, or with long runs on one side of the curve.</summary>
    public IReadOnlyList<string> PoorlyFitted { get; }

    private static Identifiability Of(Learned verdict) =>
        verdict switch
        {
            Learned.Determined => Identifiability.Determined,
            Learned.AtLowerBound or Learned.AtUpperBound => Identifiability.OneSided,
            Learned.OnRidge => Identifiability.InCombination,
            Learned.InPriorTail => Identifiability.InPriorTail,
            Learned.Weakly => Identifiability.Weak,
            _ => Identifiability.NotLearned,
        };
}
