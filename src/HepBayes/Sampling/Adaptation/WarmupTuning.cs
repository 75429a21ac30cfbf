namespace HepBayes.Sampling.Adaptation;

/// <summary>The numbers that steer <see cref="WarmupPlanner"/>. They decide cost, and never the target.</summary>
internal static class WarmupTuning
{
    /// <summary>
    /// The share of the effective sample that a rise keeps. Half is usual; the search for modes allows less. Guessed.
    /// </summary>
    public const double KeptByRise = 0.35;

    /// <summary>With under this share of the points wanted, the first stage only spreads them. Guessed.</summary>
    public const double MinShareToRise = 0.25;

    /// <summary>A tempering stage runs for this many correlation times, so that copies drift apart. Guessed.</summary>
    public const double TemperingLength = 1;

    /// <summary>In log evidence: beyond the error of its estimate, and too little mass to matter. Guessed.</summary>
    public const double MaxEvidenceGap = 10;

    /// <summary>Learning ends here at the latest, by when a round is about 70 times the first. Guessed.</summary>
    public const int MaxRounds = 10;

    /// <summary>
    /// The first round's kernel was fitted to reweighted draws, so a second must confirm it. Guessed.
    /// </summary>
    public const int MinRounds = 2;

    /// <summary>Each round is this much longer than the last, so the last two are most of the work. Guessed.</summary>
    public const double Growth = 1.6;

    /// <summary>The variance between this many trails gives a correlation time to within a fifth.</summary>
    public const int MinLearningChains = 64;

    /// <summary>
    /// Trails shorter than this many correlation times understate that time. Measured on china-hcv, 3 seeds: ending
    /// sooner made the sampling 3 to 10 times dearer.
    /// </summary>
    public const double MixedLength = 6;

    /// <summary>
    /// A round goes straight to the fewest chains if that gives them trails of this many correlation times. Measured on
    /// china-hbv, 20 seeds: doing so regardless left one with too few independent draws to learn from.
    /// </summary>
    public const double AmpleLength = 10;

    /// <summary>
    /// The share of the sampling to come that one more round is credited with saving. Measured on china-hbv: the total
    /// work is the same, within its scatter over seeds, from 0.3 to 0.7.
    /// </summary>
    public const double ExpectedSaving = 0.4;

    /// <summary>R-hat's excess over 1 is about the chains over the ESS, so 1.01 needs over 100 a chain.</summary>
    public const int EssPerChain = 125;

    /// <summary>
    /// Correlation times between kept draws: wider loses information, and closer costs memory. Guessed.
    /// </summary>
    public const double KeptSpacing = 0.6;

    /// <summary>Correlation times between a learning round's records, which would else repeat. Guessed.</summary>
    public const double LearningSpacing = 0.1;

    /// <summary>The shortest learning round, so that a trail has a variance. Guessed.</summary>
    public const int MinLearningSweeps = 4;

    /// <summary>A trail is not thinned below this many records. Guessed.</summary>
    public const int MinLearningRecords = 16;

    /// <summary>The numbers that a learning round may record, 16 MB, which also bounds the cost of a fit.</summary>
    public const double MaxRecordedValues = 2e6;

    /// <summary>
    /// The first check comes at this share of the ESS in draws, in time to see a poor kernel. Guessed.
    /// </summary>
    public const double FirstCheckShare = 0.5;

    /// <summary>Sampling must be this share of all the work before its pace is believed. Guessed.</summary>
    public const double MinShareBeforeRestart = 0.2;

    /// <summary>
    /// A restart pays if the sampling to come is this many times all the work so far. Measured on gansu-hbv, 40 seeds:
    /// at 3.5 a chain that stuck in a tail made one run five times as long as most.
    /// </summary>
    public const double RestartRatio = 2;

    /// <summary>A restart learns for this share of all the work so far. Guessed.</summary>
    public const double RestartLength = 0.5;

    /// <summary>Each learns from its own draws alone, and larger models cannot spare as many. Guessed.</summary>
    public static int Populations(int dimension) => dimension <= 8 ? 4 : 2;

    /// <summary>The draws from the prior that tempering starts from: two or more for each chain. Guessed.</summary>
    public static int PriorPoints(int dimension) => dimension <= 2 ? 512 : 1024;

    /// <summary>
    /// A chain's records in a tempering stage: a larger covariance needs more. Measured on china-hbv and china-hcv:
    /// three for every five unknowns took a tenth more solves in all.
    /// </summary>
    public static int TemperingRecords(int dimension) => Math.Clamp(dimension * 7 / 20, 4, 24);

    /// <summary>A chain's solves in a tempering stage: a few times a random walk's correlation time. Guessed.</summary>
    public static int MaxTemperingSolves(int dimension) => 40 + (12 * dimension);
}
