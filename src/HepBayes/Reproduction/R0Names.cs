using HepBayes.Language;

namespace HepBayes.Reproduction;

/// <summary>The names of the reproduction numbers that stand beside R0 and are no part of it.</summary>
internal static class R0Names
{
    public static string OfStrain(Model model, Strain strain) => $"{model.R0Name}[{strain.Label}]";

    /// <summary>For the rates at the start, in a model whose R0 is the periodic one.</summary>
    public static string AtStart(Model model)
    {
        var name = model.R0Name + "_start";
        while (model.Names.ContainsKey(name))
        {
            name += "_ngm";
        }

        return name;
    }

    public static bool IsOfStrain(Model model, string name) =>
        name.StartsWith(model.R0Name + "[", StringComparison.Ordinal);
}
