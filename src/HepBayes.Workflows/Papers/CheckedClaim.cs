using System.Globalization;

namespace HepBayes.Workflows.Papers;

internal sealed record CheckedClaim(Claim Claim, double Computed)
{
    public const string Agrees = "agrees";
    public const string AgreesToRounding = "agrees to rounding";
    public const string Differs = "differs";
    public const string NotPublished = "not published";

    /// <summary>
    /// The papers print their inputs to two or three digits, which alone can move a result by about this share.
    /// </summary>
    private const double Rounding = 0.01;

    public double? Published => Claim.Published is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    /// <summary>A figure agrees if the computed one would be printed the same.</summary>
    public string Verdict =>
        Published is not { } published ? NotPublished
        : Math.Abs(Computed - published) <= LastDigit(Claim.Published!) / 2 ? Agrees
        : Math.Abs(Computed - published) <= Rounding * Math.Abs(published) ? AgreesToRounding
        : Differs;

    private static double LastDigit(string printed)
    {
        var parts = printed.Split('e');
        var decimals = parts[0].Split('.') is [_, var fraction] ? fraction.Length : 0;
        return Math.Pow(10, (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - decimals);
    }
}
