namespace HepBayes.Errors;

internal sealed partial record ErrorCode
{
    public static readonly ErrorCode NothingToEstimate = new(401, "The study has no priors");
    public static readonly ErrorCode NoStartingPoint = new(402, "No values that the priors allow can explain the data");
}
