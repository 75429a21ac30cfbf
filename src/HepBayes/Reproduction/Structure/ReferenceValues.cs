using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>
/// The values at which questions about a model's structure are settled, such as whether a flow is zero.
/// </summary>
internal sealed class ReferenceValues
{
    /// <summary>Stands in for a zero that may not stay zero. Any small share will do.</summary>
    private const double NotZero = 0.0123;

    private readonly Dictionary<Expr, double> atStart;
    private readonly Dictionary<Expr, double> general;

    /// <param name="estimated">
    /// Parameters whose defaults are only examples, so that a zero among them means nothing.
    /// </param>
    public ReferenceValues(Model model, IEnumerable<Parameter> estimated)
    {
        var zeros = model.Parameters.Zip(model.DefaultValues(model.Parameters)).Where(pair => pair.Second == 0);
        var rates = zeros.Select(pair => pair.First).Where(parameter => !parameter.IsInitial).ToList();
        atStart = ValuesOf(model, rates.Intersect(estimated));
        general = rates.Count == 0 ? atStart : ValuesOf(model, rates);
    }

    /// <summary>
    /// The defaults at the start. A state has its initial value, or a small one in place of zero, and so has its past.
    /// </summary>
    public double AtStart(Expr symbol) => atStart[symbol.Op == Op.Lag ? symbol.A : symbol];

    /// <summary>The same with no parameter zero, for what must hold at any values.</summary>
    public double InGeneral(Expr symbol) => general[symbol.Op == Op.Lag ? symbol.A : symbol];

    /// <summary>Some values, but with the given states and their past at zero.</summary>
    public static Func<Expr, double> Without(IReadOnlySet<Expr> absent, Func<Expr, double> values) =>
        symbol => absent.Contains(symbol.Op == Op.Lag ? symbol.A : symbol) ? 0 : values(symbol);

    private static Dictionary<Expr, double> ValuesOf(Model model, IEnumerable<Parameter> notZero)
    {
        var raised = notZero.Where(p => p.Default.IsConstant).ToDictionary(p => p.Name, _ => NotZero);
        var numbers = (raised.Count == 0 ? model : model.WithDefaults(raised)).DefaultValues(model.Parameters);
        var values = model.Parameters.Select(p => p.Symbol).Zip(numbers).ToDictionary();
        var smallest = model.States.Select(s => values[s.Initial]).Where(value => value > 0).DefaultIfEmpty(1).Min();
        foreach (var state in model.States)
        {
            values[state.Symbol] = values[state.Initial] > 0 ? values[state.Initial] : NotZero * smallest;
        }

        values[Expr.Time] = model.Start;
        values[Symbols.Season] = model.Start;
        values[Symbols.Growth] = 0;
        return values;
    }
}
