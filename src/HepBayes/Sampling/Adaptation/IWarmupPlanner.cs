using HepBayes.Sampling.Chains;

namespace HepBayes.Sampling.Adaptation;

/// <summary>Decides each stage of a run from the one before. It keeps nothing that the run's state does not.</summary>
internal interface IWarmupPlanner
{
    /// <summary>Starts from draws of the prior.</summary>
    void Start(Trail fromPrior);

    /// <summary>Follows a finished warm-up stage with the next stage.</summary>
    /// <exception cref="OperationCanceledException">The run must stop. The state is as it was.</exception>
    void Advance();

    /// <summary>Whether to give up the kept draws, which are this share of those needed.</summary>
    bool IsWorthRestarting(double share);

    /// <summary>Gives up the kept draws, and learns again.</summary>
    void Restart();
}
