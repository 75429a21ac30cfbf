using static System.FormattableString;

namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>What the Hamiltonian paths behind the kept draws did, and how their chains were started.</summary>
/// <param name="Steps">The mean number of leapfrog steps in a path.</param>
/// <param name="Starts">The chains that were started independently.</param>
/// <param name="Arrivals">Those of them that came near the best place found.</param>
internal sealed record PathReport(long Paths, long Divergences, double Steps, double StepSize, int Starts, int Arrivals)
{
    /// <summary>From this share on, divergences are a warning and not only a remark. Guessed.</summary>
    private const double WorryingShare = 0.002;

    /// <summary>With no more arrivals than this, a better place may well have been missed. Guessed.</summary>
    private const int FewArrivals = 3;

    public string DescribeDivergences() =>
        Divergences == 0
            ? Invariant($"None of the {Paths} Hamiltonian paths diverged.")
            : Invariant($"{Divergences} of the {Paths} Hamiltonian paths diverged: ")
                + "they met a part of the posterior too narrow or too curved for their steps, and were rejected.";

    /// <summary>What belongs beside the verdict, and is no warning.</summary>
    public IEnumerable<string> Remarks()
    {
        if (Divergences > 0 && Divergences <= WorryingShare * Paths)
        {
            yield return DescribeDivergences() + " So few are unlikely to matter, except far out in a tail.";
        }
    }

    public IEnumerable<string> Warnings()
    {
        if (Divergences > WorryingShare * Paths)
        {
            yield return DescribeDivergences()
                + " The draws may hold too little of that part, most likely in a tail. Compare another seed, or narrow"
                + " the priors of the unknowns that the data say least about.";
        }

        if (Arrivals <= FewArrivals)
        {
            yield return Invariant($"Only {Arrivals} of {Starts} independent chains found this posterior, ")
                + "so a better mode may have been missed. Compare another seed, or use more chains.";
        }
    }
}
