namespace HepBayes.Language;

/// <summary>A result's name in its two parts: <c>beta2[Anhui]</c> is the cell Anhui of the array beta2.</summary>
/// <param name="Label">Empty for a name without a cell.</param>
internal sealed record CellName(string Array, string Label)
{
    public static CellName Of(string name) =>
        name is [.., ']'] && name.LastIndexOf('[') is > 0 and var open
            ? new(name[..open], name[(open + 1)..^1])
            : new(name, "");
}
