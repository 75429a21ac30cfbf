using System.Globalization;
using System.Text;

namespace HepBayes.Symbolic;

/// <summary>Writes an expression in the model language, with only the brackets it needs.</summary>
internal static class Printer
{
    /// <summary>A graph can stand for a tree of exponential size, so the text is cut here.</summary>
    private const int Longest = 4000;

    public static string Text(Expr e)
    {
        var text = new StringBuilder();
        Write(text, e, 0);
        return text.Length > Longest ? text.ToString(0, Longest) + "..." : text.ToString();
    }

    /// <summary>How tightly the node binds its operands: 1 for <c>or</c>, up to 9 for names and calls.</summary>
    public static int Precedence(Expr e) =>
        e.Op switch
        {
            Op.Or => 1,
            Op.And => 2,
            Op.Not => 3,
            Op.Less or Op.LessOrEqual or Op.Equal => 4,
            Op.Add or Op.Subtract => 5,
            Op.Multiply or Op.Divide => 6,
            Op.Negate => 7,
            Op.Constant when e.Value < 0 => 7,
            Op.Power => 8,
            _ => 9,
        };

    public static string NameOf(Op function) =>
        function == Op.NormalCdf ? "normal_cdf" : function.ToString().ToLowerInvariant();

    private static string? Infix(Op op) =>
        op switch
        {
            Op.Or => " or ",
            Op.And => " and ",
            Op.Less => " < ",
            Op.LessOrEqual => " <= ",
            Op.Equal => " == ",
            Op.Add => " + ",
            Op.Subtract => " - ",
            Op.Multiply => " * ",
            Op.Divide => " / ",
            Op.Power => "^",
            _ => null,
        };

    private static void Write(StringBuilder text, Expr e, int least)
    {
        var own = Precedence(e);
        if (text.Length > Longest)
        {
            return;
        }

        text.Append(own < least ? "(" : "");
        if (Infix(e.Op) is { } sign)
        {
            Write(text, e.A, e.Op == Op.Power || own == 4 ? own + 1 : own);
            Write(text.Append(sign), e.B, e.Op is Op.Add or Op.Multiply or Op.Power ? own : own + 1);
        }
        else if (e.Op is Op.Negate or Op.Not)
        {
            Write(text.Append(e.Op == Op.Not ? "not " : "-"), e.A, Precedence(Expr.One));
        }
        else if (e.Operands.Length == 0)
        {
            text.Append(
                e.Op switch
                {
                    Op.Constant => e
                        .Value.ToString("G15", CultureInfo.InvariantCulture)
                        .Replace('E', 'e')
                        .Replace("Infinity", "inf"),
                    Op.Slot => FormattableString.Invariant($"[{e.Value}]"),
                    _ => e.Name,
                }
            );
        }
        else
        {
            text.Append(NameOf(e.Op));
            for (var i = 0; i < e.Operands.Length; i++)
            {
                Write(text.Append(i == 0 ? "(" : ", "), e.Operands[i], 0);
            }

            text.Append(')');
        }

        text.Append(own < least ? ")" : "");
    }
}
