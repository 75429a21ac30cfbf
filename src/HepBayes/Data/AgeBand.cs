using System.Globalization;
using System.Text.RegularExpressions;

namespace HepBayes.Data;

/// <summary>A band as tables write it, from <paramref name="Lower"/> up to but not including its end.</summary>
/// <param name="End">
/// Whole years are completed years, so <c>5-14</c> ends at 15. Infinite for <c>50+</c>, and null for a lone number.
/// </param>
/// <param name="IsInclusive">Whether the end is one more than the number written.</param>
internal sealed partial record AgeBand(double Lower, double? End, bool IsInclusive = false)
{
    private const string Number = @"[0-9]+(?:\.[0-9]+)?";

    /// <summary>Null if the text is not a band. A lower edge of minus infinity stands for "under".</summary>
    public static AgeBand? Parse(string text)
    {
        var match = Forms().Match(Units().Replace(CellText.Clean(text), "").Trim());
        if (!match.Success)
        {
            return null;
        }

        double? Part(string name) =>
            match.Groups[name].Success ? double.Parse(match.Groups[name].Value, CultureInfo.InvariantCulture) : null;
        var lower = Part("lower") ?? double.NegativeInfinity;
        if (Part("last") is { } last)
        {
            var isWhole = double.IsInteger(last);
            return last < lower ? null : new(lower, isWhole ? last + 1 : last, isWhole);
        }

        var end = match.Groups["open"].Success ? double.PositiveInfinity : Part("end");
        return end <= lower ? null : new(lower, end);
    }

    [GeneratedRegex(@"^(?:ages?d?|x)[ _]?(?=[\d<])|\s*(?:years?(?: old)?|yrs?|y|岁)(?![a-z])", RegexOptions.IgnoreCase)]
    private static partial Regex Units();

    [GeneratedRegex(
        $@"^(?:(?<lower>-?{Number}(?:e[+-]?[0-9]{{1,2}})?)"
            + $@"|(?<lower>{Number}) ?(?:-|~|_|to|--) ?(?:(?<last>{Number})|< ?(?<end>{Number}))"
            + $@"|\[(?<lower>{Number}), ?(?:(?<end>{Number})|(?<open>inf))\)"
            + $@"|(?<lower>{Number}) ?(?<open>\+|plus|(?:and|or) (?:over|older|above|more)|及?以上)"
            + $@"|(?<open>>=|≥) ?(?<lower>{Number})"
            + $@"|(?:<|under) ?(?<end>{Number}))$",
        RegexOptions.IgnoreCase
    )]
    private static partial Regex Forms();
}
