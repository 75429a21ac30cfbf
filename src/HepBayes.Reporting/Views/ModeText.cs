using HepBayes.Runs;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Sampling.Modes;

namespace HepBayes.Reporting.Views;

/// <summary>The search for modes, in words.</summary>
internal static class ModeText
{
    private const int MaxListed = 6;

    /// <summary>How wide the search was, and what it found. Empty if there was none.</summary>
    public static string Of(RunOutcome outcome)
    {
        if (outcome.Search is not { Evaluations: > 0 } search)
        {
            return "";
        }

        var width = $" The search for modes ({Width(search, outcome.Paths)}) found ";
        if (search.Modes.Count < 2)
        {
            return width + (search.Modes.Count == 0 ? "no other that matters." : "one that the draws lack.");
        }

        var listed = search
            .Modes.Take(MaxListed)
            .Select(mode =>
                $"{Numerals.Of(100 * mode.Weight, 3)}% near {search.Place(mode)}"
                + (mode.InDraws ? "" : " (not in the draws)")
            );
        var rest = search.Modes.Count > MaxListed ? $"; and {search.Modes.Count - MaxListed} more in run.json" : "";
        return width + $"{search.Modes.Count} separate ones: {string.Join("; ", listed)}{rest}.";
    }

    public static string Width(ModeReport search, PathReport? paths)
    {
        var populations = search.Populations > 1 ? $"{search.Populations} independent populations, " : "";
        var starts = paths is null ? "" : $"{paths.Starts} independent starts, of which {paths.Arrivals} arrived, ";
        var climbs = search.Climbs > 0 ? $"{search.Climbs} climbs, " : "";
        return $"{populations}{starts}{climbs}{search.ScanPoints} points scanned along the unknowns";
    }
}
