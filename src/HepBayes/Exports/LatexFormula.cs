using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Exports;

/// <summary>Writes a short expression for LaTeX's maths mode.</summary>
internal static class LatexFormula
{
    public static string Name(string name) =>
        InitialCondition.FromName(name) is { } initial ? Name(initial.State) + "(0)"
        : LatexText.Name(name) is ['$', .. var symbol, '$'] && !symbol.Contains('$') ? symbol
        : $@"\text{{{LatexText.Escape(name)}}}";

    public static string Of(Expr e) =>
        e.Op switch
        {
            Op.Constant => e.ToString().Split('e') is [var digits, var exponent]
                ? $@"{digits} \times 10^{{{int.Parse(exponent, null)}}}"
                : e.ToString(),
            Op.Parameter or Op.State or Op.Time or Op.Column => Name(e.Name),
            Op.Add => $"{Of(e.A)} + {Of(e.B)}",
            Op.Subtract => $"{Of(e.A)} - {Operand(e.B, 6)}",
            Op.Multiply => Product(e),
            Op.Divide => $@"\frac{{{Of(e.A)}}}{{{Of(e.B)}}}",
            Op.Negate => $"-{Operand(e.A, 6)}",
            Op.Power => $"{{{Operand(e.A, 9)}}}^{{{Of(e.B)}}}",
            Op.Sqrt => $@"\sqrt{{{Of(e.A)}}}",
            Op.Abs => $@"\left|{Of(e.A)}\right|",
            Op.Floor => $@"\left\lfloor {Of(e.A)}\right\rfloor",
            Op.NormalCdf => $@"\Phi\left({Of(e.A)}\right)",
            Op.Less => $"{Of(e.A)} < {Of(e.B)}",
            Op.LessOrEqual => $@"{Of(e.A)} \le {Of(e.B)}",
            Op.Equal => $"{Of(e.A)} = {Of(e.B)}",
            _ => Call(e.Op.ToString().ToLowerInvariant(), e.Operands),
        };

    private static string Product(Expr e)
    {
        var sign = e.B.IsConstant ? @"\cdot" : @"\,";
        return $"{Operand(e.A, 6)} {sign} {Operand(e.B, e.B.Op == Op.Multiply ? 6 : 8)}";
    }

    private static string Call(string function, IEnumerable<Expr> arguments) =>
        $@"\operatorname{{{function}}}\left({string.Join(", ", arguments.Select(Of))}\right)";

    private static string Operand(Expr e, int least) =>
        Printer.Precedence(e) < least && !(e.Op == Op.Divide && least < 9) ? $@"\left({Of(e)}\right)" : Of(e);
}
