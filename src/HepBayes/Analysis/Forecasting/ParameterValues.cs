using System.Globalization;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>A parameter with some values, as an option writes them.</summary>
internal sealed record ParameterValues(Parameter Parameter, double[] Values)
{
    public const int LargestFamily = 100;

    /// <summary><c>name=a,b,c</c>, or <c>name=from:to:n</c> for n evenly spaced values.</summary>
    public static ParameterValues ParseFamily(Model model, string text)
    {
        var setting = Setting.Vary;
        const string Remedy = "Write name=a,b,c or name=from:to:n, such as beta=0.1,0.2,0.4 or beta=0.1:0.5:5.";
        var spaced = text.Contains(':');
        var given = Parse(model, text, spaced ? ':' : ',', setting, Remedy);
        if (!spaced && given.Values.Length <= LargestFamily)
        {
            return given with { Values = [.. given.Values.Distinct()] };
        }

        if (
            !spaced
            || given.Values is not [var from, var to, >= 2 and <= LargestFamily and var count]
            || !double.IsInteger(count)
            || from == to
        )
        {
            throw new InputException(
                ErrorCode.BadRange,
                setting.Place,
                $"'{text}' does not give from 2 to {LargestFamily} different values.",
                Remedy
            );
        }

        double Tidy(double value) =>
            Math.Abs(value) < 1e-14 * Math.Abs(to - from)
                ? 0
                : double.Parse(value.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return given with
        {
            Values = [.. Enumerable.Range(0, (int)count).Select(i => Tidy(double.Lerp(from, to, i / (count - 1))))],
        };
    }

    /// <summary><c>name=low:high</c>.</summary>
    public static ParameterValues ParseRange(Model model, string text)
    {
        var setting = Setting.Ranges;
        const string Remedy = "Write name=low:high with the lower end first, such as beta=0.1:0.5.";
        var given = Parse(model, text, ':', setting, Remedy);
        return given.Values is [var low, var high] && low < high && double.IsFinite(high - low)
            ? given
            : throw new InputException(ErrorCode.BadRange, setting.Place, $"'{text}' is not a range.", Remedy);
    }

    /// <summary>A value may be an expression of parameters, which take their defaults.</summary>
    private static ParameterValues Parse(Model model, string text, char separator, Setting setting, string remedy)
    {
        if (text.Split('=', 2, StringSplitOptions.TrimEntries) is not [{ Length: > 0 } name, { Length: > 0 } list])
        {
            throw new InputException(
                ErrorCode.BadRange,
                setting.Place,
                $"'{text}' needs a name, an equals sign and values.",
                remedy
            );
        }

        double Number(string part) =>
            part.Length > 0
            && model.Expand([StudyLoader.ParseExpression(model, part, setting)], [])[0] is { Op: Op.Constant } value
            && double.IsFinite(value.Value)
                ? value.Value
                : throw new InputException(
                    ErrorCode.BadRange,
                    setting.Place,
                    $"In '{text}', '{part}' is not a finite number.",
                    remedy
                );
        return new(
            model.Get(name, setting.Place),
            Array.ConvertAll(list.Split(separator, StringSplitOptions.TrimEntries), Number)
        );
    }
}
