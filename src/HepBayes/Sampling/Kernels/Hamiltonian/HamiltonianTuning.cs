namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>The numbers that steer <see cref="HamiltonianPlanner"/>. They decide cost, and never the target.</summary>
internal static class HamiltonianTuning
{
    /// <summary>The first paths are short and timid, since their metric is only a guess. Guessed.</summary>
    public const double FirstSteps = 6,
        FirstStepSize = 0.2;

    /// <summary>
    /// Paths in a stage of the descent: enough to tune a step size, and few, since the metric soon ages.
    /// </summary>
    public const int DescentRecords = 12;

    /// <summary>The descent ends here at the latest. The test problems take 2 to 8 stages.</summary>
    public const int MaxDescents = 30;

    /// <summary>
    /// Chains that are far apart ask for endless paths, so the descent's grow slowly and stay short. Guessed.
    /// </summary>
    public const double StepsGrowth = 1.5,
        MaxDescentSteps = 24;

    /// <summary>With this share of the starts arrived, the descent does not wait for more. Guessed.</summary>
    public const double EnoughArrivals = 0.75;

    /// <summary>The share of a stage, in the descent and after it, that is too early to learn from. Guessed.</summary>
    public const double SkippedInDescent = 1.0 / 3,
        SkippedInLearning = 1.0 / 8;

    /// <summary>The first stage of learning has at least so many paths in each chain, and in all. Guessed.</summary>
    public const int FirstLearningRecords = 24,
        FirstLearningDraws = 384;

    /// <summary>Each stage of learning is this much longer than the last. Guessed.</summary>
    public const double RecordsGrowth = 1.5;

    /// <summary>The stages of learning: a second must confirm the first. Guessed.</summary>
    public const int MinRounds = 2,
        MaxRounds = 5;

    /// <summary>Trails shorter than this many correlation times understate that time. Guessed.</summary>
    public const double MixedLength = 4;

    /// <summary>Learning goes on while a stage cuts the cost of an effective draw to this share. Guessed.</summary>
    public const double MinImprovement = 0.75;

    /// <summary>
    /// A path's mean duration, in radians of the slowest swing. A quarter turn, π/2, forgets the start.
    /// </summary>
    public const double PathTime = 1.4;

    /// <summary>A mean of one step would leave nothing to vary. The upper limit keeps a pause near at hand.</summary>
    public const double MinSteps = 1.5,
        MaxSteps = 256;

    /// <summary>
    /// The gradient is refined if its own log density strays from the target's with more sd than this.
    /// </summary>
    public const double MaxDensityError = 0.2;

    /// <summary>Far from the data any error in a solve looks huge, so the first stages do not judge it.</summary>
    public const int RoundsBeforeRefining = 3;

    /// <summary>Chains that have not mixed after so many stages of learning are taken at their word. Guessed.</summary>
    public const int RoundsBeforeGivingUp = 4;

    /// <summary>Paths shorter than this are cheaper than anything that updates by blocks could add. Guessed.</summary>
    public const double MinStepsForBlocks = 10;

    /// <summary>Updates by blocks are dropped if fewer are accepted. Guessed.</summary>
    public const double MinBlockAcceptance = 0.05;

    /// <summary>Kept draws are given up if the rest would take this many times all the work so far. Guessed.</summary>
    public const double RestartRatio = 4;

    /// <summary>They are also given up if more of their paths diverge than this. Guessed.</summary>
    public const double MaxDivergentShare = 0.01;

    /// <summary>Learning then starts again with steps of this share of their size. Guessed.</summary>
    public const double RestartStepFactor = 0.7;

    /// <summary>From so many unknowns, or pooled ones, an automatic run tries gradients first.</summary>
    private const int ManyUnknowns = 25,
        ManyPooled = 3;

    /// <summary>Beyond this the mixture did not converge on the test problems, so it is no way out.</summary>
    private const int MaxMixtureUnknowns = 50;

    public static bool IsWorthTrying(ITarget target) =>
        target is IGradientTarget { HasGradient: true } own
        && (own.Dimension >= ManyUnknowns || own.Pooled.Count >= ManyPooled);

    /// <summary>The gain in log-likelihood from one stage to the next that chance can explain.</summary>
    public static double LevelSlack(int dimension) => 1 + (0.25 * Math.Sqrt(dimension));

    /// <summary>The most draws that a metric is fitted to.</summary>
    public static int LearningDraws(int dimension) => Math.Max(1024, 4 * dimension);

    /// <summary>
    /// The mixture's proposals for a curved posterior: measured as a million at 20 unknowns and four at 40.
    /// </summary>
    public static double MixtureCost(int dimension) =>
        dimension > MaxMixtureUnknowns ? double.PositiveInfinity : 2500 * Math.Pow(Math.Max(dimension, 20), 2);
}
