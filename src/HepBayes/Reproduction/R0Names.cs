using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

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

    /// <summary>Refuses expressions that use the R0 of a level when the model has none by level.</summary>
    public static void RequireKnown(Model model, IEnumerable<Expr> expressions, IEnumerable<string> names)
    {
        if (expressions.Find(Op.Column).Select(column => column.Name).Except(names).FirstOrDefault() is { } absent)
        {
            throw new InputException(
                ErrorCode.UnknownName,
                model.Place,
                $"The model has no {absent}.",
                $"Only a group that infection never crosses has an R0 for each level. Write {model.R0Name} alone."
            );
        }
    }
}
