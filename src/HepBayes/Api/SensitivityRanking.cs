using HepBayes.Analysis.Sensitivity;

namespace HepBayes;

/// <summary>Partial rank correlation coefficients (PRCC), each with its 95% interval.</summary>
public sealed class SensitivityRanking
{
    private readonly ByName<ByName<IReadOnlyList<IntervalEstimate>>> coefficients;

    internal SensitivityRanking(SensitivityResult result)
    {
        coefficients = result.Responses.Select(response => (response.Output.Name, Coefficients(response))).ToByName();
        Outputs = [.. coefficients.Keys];
        Times = result.Times.AsReadOnly();
        Warnings = [.. LeftOut(result)];
    }

    /// <summary>The names of what was watched.</summary>
    public IReadOnlyList<string> Outputs { get; }

    /// <summary>Empty if no output changes with time.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>About the samples and parameters that were left out.</summary>
    public IReadOnlyList<string> Warnings { get; }

    /// <summary>
    /// For each parameter that reaches an output, the coefficient at the last time, the strongest first.
    /// </summary>
    /// <exception cref="KeyNotFoundException">The output is not among the <see cref="Outputs"/>.</exception>
    public IReadOnlyDictionary<string, IntervalEstimate> Of(string output) =>
        coefficients[output].Select(parameter => (parameter.Key, parameter.Value[^1])).ToByName();

    /// <summary>The coefficient at each of the <see cref="Times"/>; just one if the output does not change.</summary>
    /// <exception cref="KeyNotFoundException">There is no such output, or the parameter does not reach it.</exception>
    public IReadOnlyList<IntervalEstimate> OverTime(string output, string parameter) => coefficients[output][parameter];

    private static ByName<IReadOnlyList<IntervalEstimate>> Coefficients(Response response)
    {
        IReadOnlyList<IntervalEstimate> Curve(string parameter) =>
            [.. response.Over(parameter)!.Select(prcc => new IntervalEstimate(prcc.Value, prcc.Lower, prcc.Upper))];
        return response
            .Factors.Select(factor => (factor.Name, Curve: Curve(factor.Name)))
            .OrderByDescending(parameter => Math.Abs(parameter.Curve[^1].Value))
            .ToByName();
    }

    private static IEnumerable<string> LeftOut(SensitivityResult result)
    {
        if (result.Sample.AtZero.Count > 0)
        {
            yield return $"Left out for being 0: {string.Join(", ", result.Sample.AtZero)}. `Ranges` can vary them.";
        }

        if (result.Sample.Rejected > 0)
        {
            yield return $"{result.Sample.Rejected} samples broke a require line, and are left out.";
        }

        foreach (var response in result.Responses.Where(response => response.Undefined > 0))
        {
            yield return $"{response.Undefined} samples have no finite {response.Output.Name}, and are left out.";
        }
    }
}
