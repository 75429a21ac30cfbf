using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>A function of the language that works cell by cell.</summary>
/// <param name="TakesMore">Whether any number of further arguments may follow.</param>
internal sealed record Function(int Arguments, Func<Expr[], Expr> Apply, bool TakesMore = false)
{
    public static IReadOnlyDictionary<string, Function> All { get; } =
        new Dictionary<string, Function>
        {
            ["exp"] = Of(Op.Exp, 1),
            ["log"] = Of(Op.Log, 1),
            ["log10"] = new(1, a => Expr.Log(a[0]) / Math.Log(10)),
            ["sqrt"] = Of(Op.Sqrt, 1),
            ["abs"] = Of(Op.Abs, 1),
            ["sin"] = Of(Op.Sin, 1),
            ["cos"] = Of(Op.Cos, 1),
            ["tanh"] = Of(Op.Tanh, 1),
            ["floor"] = Of(Op.Floor, 1),
            ["mod"] = new(2, a => a[0] - (a[1] * Expr.Floor(a[0] / a[1]))),
            ["logit"] = new(1, a => Expr.Log(a[0] / (1 - a[0]))),
            ["expit"] = Of(Op.Expit, 1),
            ["normal_cdf"] = Of(Op.NormalCdf, 1),
            ["min"] = new(2, a => a.Aggregate(Expr.Min), TakesMore: true),
            ["max"] = new(2, a => a.Aggregate(Expr.Max), TakesMore: true),
            ["if"] = Of(Op.If, 3),
            ["lag"] = new(2, a => Expr.WrittenLag(a[0], a[1])),
            ["total"] = Of(Op.Total, 1),
            ["cumulative"] = Of(Op.Cumulative, 1),
            ["new"] = new(1, a => Expr.New("", a[0])),
        };

    private static Function Of(Op op, int arguments) => new(arguments, a => Expr.Apply(op, a));
}
