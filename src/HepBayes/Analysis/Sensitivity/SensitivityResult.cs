using HepBayes.Analysis.Forecasting;
using HepBayes.Language;

namespace HepBayes.Analysis.Sensitivity;

/// <summary>How one output answers to the parameters that reach it.</summary>
/// <param name="Coefficients">
/// For each time, one for each factor. An output that does not change with time has one time.
/// </param>
/// <param name="Values">The output's spread over the samples, at the last time.</param>
/// <param name="Undefined">Samples left out because the solve failed or the output was not a finite number.</param>
internal sealed record Response(
    Output Output,
    IReadOnlyList<Factor> Factors,
    Prcc[][] Coefficients,
    Percentiles Values,
    int Undefined
)
{
    /// <summary>The parameters that reach some of the outputs, by the sum of their coefficients' sizes.</summary>
    public static List<Factor> StrongestFirst(IReadOnlyList<Response> responses)
    {
        double Strength(Factor factor) =>
            responses
                .SelectMany(response => response.Over(factor.Name) ?? [])
                .Select(prcc => Math.Abs(prcc.Value))
                .Where(double.IsFinite)
                .Sum();
        return [.. responses.SelectMany(response => response.Factors).Distinct().OrderByDescending(Strength)];
    }

    /// <summary>The coefficient of a parameter at the last time; null if it does not reach the output.</summary>
    public Prcc? Of(string name) => Over(name)?[^1];

    /// <summary>The same at every time.</summary>
    public Prcc[]? Over(string name) =>
        Factors.ToList().FindIndex(factor => factor.Name == name) is >= 0 and var at
            ? Array.ConvertAll(Coefficients, row => row[at])
            : null;
}

/// <param name="Times">Those of the outputs that change with time; empty if there is none.</param>
internal sealed record SensitivityResult(
    StudyDefinition Study,
    SensitivitySettings Settings,
    Hypercube Sample,
    double[] Times,
    IReadOnlyList<Response> Responses,
    IReadOnlyList<string> Warnings
);
