using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Thresholds;

/// <summary>R0, a component, or another reproduction number, with its value in each draw.</summary>
/// <param name="Share">
/// For a component, the mean over draws of its fraction of R0, so that the shares of a partition add up to 1. Else NaN.
/// </param>
internal sealed record ReproductionNumber(string Name, QuantityKind Kind, double[] Draws, double Share)
{
    public bool IsComponent => Kind == QuantityKind.Component;

    public Estimated Value => Estimated.Of(Draws);
}

/// <summary>The reproduction numbers of some draws. R0 comes first.</summary>
internal sealed record ReproductionNumbers(IReadOnlyList<ReproductionNumber> All)
{
    public ReproductionNumber R0 => All[0];

    public IEnumerable<ReproductionNumber> Components => OfKind(QuantityKind.Component);

    public double ChanceAboveOne => Chance.AboveOne(R0.Draws);

    /// <summary>Null if the model has no R0.</summary>
    public static ReproductionNumbers? Of(Model model, Draws draws)
    {
        double Share(double[] component) =>
            component.Zip(draws[model.R0Name], (part, whole) => whole == 0 ? 0 : part / whole).Average();
        var declared = model.Parameters.Select(p => p.OutputName).Concat(model.Reports.Select(report => report.Name));
        var numbers =
            from name in draws.Names.Except(declared)
            let quantity = Quantity.Derived(model, name)
            let share = quantity.Kind == QuantityKind.Component ? Share(draws[name]) : double.NaN
            select new ReproductionNumber(name, quantity.Kind, draws[name], share);
        return model.HasR0 ? new([.. numbers]) : null;
    }

    public IEnumerable<ReproductionNumber> OfKind(QuantityKind kind) => All.Where(number => number.Kind == kind);

    public bool Has(string name) => All.Any(number => number.Name == name);
}
