namespace HepBayes.Errors;

internal sealed partial record ErrorCode
{
    public static readonly ErrorCode EndTooEarly = new(440, "The end of a simulation or forecast is too early");
    public static readonly ErrorCode TooMuchOutput = new(441, "An analysis asks for too many rows, times or samples");
    public static readonly ErrorCode NothingToAnalyse = new(
        442,
        "The model has nothing that the analysis could show or vary"
    );
    public static readonly ErrorCode UnknownScenario = new(443, "The study has no scenario of that name");
    public static readonly ErrorCode BadRange = new(444, "A range or a list of values cannot be used");
    public static readonly ErrorCode UnsuitedExpression = new(445, "An expression does not suit the analysis");
    public static readonly ErrorCode TooFewSamples = new(446, "Too few samples or draws have a result");
}
