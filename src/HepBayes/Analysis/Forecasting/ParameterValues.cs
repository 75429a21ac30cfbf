using System.Globalization;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Forecasting;

/// <summary>A parameter with some values, as an option writes them.</summary>
internal sealed record ParameterValues(Parameter Parameter, double[] Values)
{
    public const int LargestFamily = 100;

    private const int DefaultSweepPoints = 51;
    private const int MaxSweepPoints = 401;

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

        return given with
        {
            Values = Spaced(from, to, (int)count),
        };
    }

    /// <summary>
    /// <c>name=from:to</c> or <c>name=from:to:points</c>. A name alone goes from 0 to twice its default.
    /// </summary>
    public static ParameterValues ParseSweep(Model model, string text)
    {
        var name = Sides(text)[0];
        var parameter = One(model, name, Setting.Sweep);
        var remedy = $"Write {name}=FROM:TO, rising, with :POINTS from 2 to {MaxSweepPoints} if you wish.";
        var numbers =
            Sides(text).Length > 1
                ? Parse(model, text, ':', Setting.Sweep, remedy).Values
                : [0, 2 * model.DefaultValues([parameter])[0]];
        double[] range = numbers.Length == 2 ? [.. numbers, DefaultSweepPoints] : numbers;
        return
            range is [var from, var to, >= 2 and <= MaxSweepPoints and var points]
            && IsRange(from, to)
            && double.IsInteger(points)
            ? new(parameter, Spaced(from, to, (int)points))
            : throw new InputException(ErrorCode.BadSetting, Setting.Sweep.Place, $"'{text}' is not a range.", remedy);
    }

    /// <summary><c>name=low:high</c>.</summary>
    public static ParameterValues ParseRange(Model model, string text, Setting? setting = null)
    {
        setting ??= Setting.Ranges;
        const string Remedy = "Write name=low:high with the lower end first, such as beta=0.1:0.5.";
        var given = Parse(model, text, ':', setting, Remedy);
        return given.Values is [var low, var high] && IsRange(low, high)
            ? given
            : throw new InputException(ErrorCode.BadRange, setting.Place, $"'{text}' is not a range.", Remedy);
    }

    /// <summary>A parameter, or all the cells of one that has groups.</summary>
    public static Parameter[] Named(Model model, string name, Setting setting) =>
        model.Parameters.Where(p => p.Element is not null && p.ArrayName == name).ToArray() is [_, ..] cells
            ? cells
            : [One(model, name, setting)];

    /// <summary>What stands before and after the first equals sign that is not in square brackets.</summary>
    private static string[] Sides(string text)
    {
        var sign = text.IndexOf('=');
        sign = sign > 0 && text[..sign].Contains('[') ? text.IndexOf('=', text.IndexOf(']') + 1) : sign;
        return sign < 0 ? [text.Trim()] : [text[..sign].Trim(), text[(sign + 1)..].Trim()];
    }

    /// <summary>A cell may be named in any way that an expression can name it.</summary>
    private static Parameter One(Model model, string name, Setting setting) =>
        model.Find(name) is null
        && name.Contains('[')
        && StudyLoader.ParseArray(model, name, setting).Values.ToList() is [{ Op: Op.Parameter } symbol]
            ? model.Get(symbol.Name)
            : model.Get(name, setting.Place);

    private static bool IsRange(double low, double high) => low < high && double.IsFinite(high - low);

    /// <summary>Without the round-off that would show as 0.30000000000000004.</summary>
    private static double[] Spaced(double from, double to, int count)
    {
        double Tidy(double value) =>
            Math.Abs(value) < 1e-14 * Math.Abs(to - from)
                ? 0
                : double.Parse(value.ToString("G14", CultureInfo.InvariantCulture), CultureInfo.InvariantCulture);
        return [.. Enumerable.Range(0, count).Select(i => Tidy(double.Lerp(from, to, i / (count - 1.0))))];
    }

    /// <summary>A value may be an expression of parameters, which take their defaults.</summary>
    private static ParameterValues Parse(Model model, string text, char separator, Setting setting, string remedy)
    {
        if (Sides(text) is not [{ Length: > 0 } name, { Length: > 0 } list])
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
            One(model, name, setting),
            Array.ConvertAll(list.Split(separator, StringSplitOptions.TrimEntries), Number)
        );
    }
}
