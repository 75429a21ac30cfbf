namespace HepBayes.Errors;

internal sealed partial record ErrorCode
{
    public static readonly ErrorCode SolveFailed = new(301, "The equations cannot be solved at these values");
    public static readonly ErrorCode NoInfection = new(
        302,
        "The model does not say what is infected or what counts as infection"
    );
    public static readonly ErrorCode NoDiseaseFreeState = new(303, "The model has no disease-free state");
    public static readonly ErrorCode EmptyComponent = new(
        304,
        "A component matches no pathway, or has too many to list"
    );
    public static readonly ErrorCode UndefinedR0 = new(305, "R0 is not defined at these values");
}
