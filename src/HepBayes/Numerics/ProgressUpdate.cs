namespace HepBayes;

/// <summary>How far a long task has come. It may be reported from several threads at once.</summary>
public sealed class ProgressUpdate
{
    internal ProgressUpdate(string stage, double fraction = 0, string detail = "")
    {
        Stage = stage;
        Fraction = fraction;
        Detail = detail;
    }

    /// <summary>What is being done, in words for people, such as <c>Sampling</c>.</summary>
    public string Stage { get; }

    /// <summary>The share of that stage that is done, from 0 to 1.</summary>
    public double Fraction { get; }

    /// <summary>Anything more to show, such as the ESS so far. It may be empty.</summary>
    public string Detail { get; }
}
