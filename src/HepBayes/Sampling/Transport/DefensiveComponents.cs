using HepBayes.Numerics;

namespace HepBayes.Sampling.Transport;

/// <summary>
/// Adds wide components to a fitted mixture (Hesterberg's defensive mixtures, 1995). A chain is held at a place for as
/// long as the mixture falls short there, so what matters most is that it never falls far short.
/// </summary>
internal static class DefensiveComponents
{
    /// <summary>The share of draws from one round component, which covers the gaps between the rest. Guessed.</summary>
    private const double RoundWeight = 0.02;

    /// <summary>A little wider than the whole target. Guessed.</summary>
    private const double RoundWidth = 1.3;

    /// <summary>
    /// Where a network saw few points it can be wrong by many of its own widths, so each component has copies this much
    /// wider. Guessed.
    /// </summary>
    private static (double Weight, double Width)[] Copies => [(0.15, 2.5), (0.08, 7)];

    public static Mixture Add(Mixture fitted, AutoregressiveFlow flow)
    {
        var dimension = fitted.Components[0].Mean.Length;
        double[] doubts =
        [
            0,
            .. flow.Conditionals.Select(conditional =>
                conditional.IsUseful ? Math.Min(1, Math.Sqrt(conditional.Gain)) : 0
            ),
        ];
        List<StudentT> components = [.. fitted.Components, StudentT.Round(dimension, RoundWeight, RoundWidth)];
        foreach (var (weight, width) in doubts.Any(doubt => doubt > 0) ? Copies : [])
        {
            components.AddRange(
                fitted.Components.Select(component =>
                    Widened(component, weight, Array.ConvertAll(doubts, doubt => doubt * width))
                )
            );
        }

        return new([.. components], fitted.Exponent);
    }

    /// <summary>The component with independent noise of these widths added to its coordinates.</summary>
    private static StudentT Widened(StudentT component, double weight, double[] widths)
    {
        var matrix = Triangular.Square(component.Factor, widths.Length);
        for (var i = 0; i < widths.Length; i++)
        {
            matrix[Triangular.At(i, i)] += widths[i] * widths[i];
        }

        Triangular.Factor(matrix, widths.Length, floor: 1e-9);
        return new(weight * component.Weight, component.Mean, matrix);
    }
}
