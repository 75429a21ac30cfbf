namespace HepBayes.Errors;

internal sealed partial record ErrorCode
{
    public static readonly ErrorCode NothingToFit = new(
        410,
        "Least squares has no data, or no unknown that the data depend on"
    );
    public static readonly ErrorCode CriterionDoesNotApply = new(
        411,
        "The data do not suit the least-squares criterion"
    );
    public static readonly ErrorCode NoLeastSquaresStart = new(
        412,
        "No values within the priors' bounds give a sum of squares"
    );
    public static readonly ErrorCode DifferentData = new(420, "The runs were not fitted to the same data");
    public static readonly ErrorCode RunNotComparable = new(421, "A run cannot take part in a comparison");
    public static readonly ErrorCode CannotSimulate = new(430, "The study cannot simulate data for calibration");
    public static readonly ErrorCode TruthDoesNotMatch = new(431, "The simulating study does not match the fitted one");
    public static readonly ErrorCode DamagedReplicate = new(
        432,
        "A saved calibration replicate is damaged or belongs to another job"
    );
}
