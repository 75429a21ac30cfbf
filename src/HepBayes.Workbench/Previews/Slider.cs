using HepBayes.Language;
using HepBayes.Reporting;
using HepBayes.Symbolic;

namespace HepBayes.Workbench.Previews;

/// <summary>A parameter that can be moved, over its prior's range or from 0 to twice its default.</summary>
internal sealed record Slider(string Name, string Description, double Value, double Min, double Max)
{
    private const int MaxSliders = 400;

    /// <summary>The share of an unbounded prior that lies beyond the slider's end.</summary>
    private const double Tail = 0.005;

    /// <summary>A range whose ends differ by more than this factor is easier to cross on a log scale.</summary>
    private const double WideRatio = 50;

    public string? Prior { get; private init; }

    public bool IsLog => Min > 0 && Max > WideRatio * Min;

    /// <summary>
    /// The unknowns, then what has a number for its default. A parameter that is defined by others follows them, and
    /// one that times a pulse is settled when the model is compiled.
    /// </summary>
    public static Parameter[] ParametersOf(StudyDefinition study)
    {
        var model = study.Model;
        var clocks = model.Pulses.Concat(model.Shifts).Select(pulse => pulse.Rate).Find(Op.Impulse);
        var settled = clocks.Find(Op.Parameter).ToHashSet();
        bool IsFree(Parameter p) =>
            p.Default.IsConstant
            && double.IsFinite(p.Default.Value)
            && !(p.IsInitial && p.Element is not null)
            && !settled.Contains(p.Symbol);
        var others = model.Parameters.Where(IsFree).OrderBy(p => p.Element is not null);
        return [.. study.Unknowns.Concat(others).DistinctBy(p => p.Name).Take(MaxSliders)];
    }

    public static IEnumerable<Slider> AllOf(StudyDefinition study, IReadOnlyList<Parameter> parameters)
    {
        var priors = study.Priors.ToDictionary(prior => prior.Parameter.Name);
        return parameters.Zip(study.Model.DefaultValues(parameters), (parameter, value) =>
        {
            var prior = priors.GetValueOrDefault(parameter.Name);
            var (min, max) = prior is { IsFixedForm: true } ? RangeOf(prior) : (0, value == 0 ? 1 : 2 * value);
            double[] ends = [min, max, value];
            return new Slider(parameter.Name, parameter.Description, value, ends.Min(), ends.Max())
            {
                Prior = prior?.ToString(),
            };
        });
    }

    private static (double, double) RangeOf(Prior prior) =>
        prior.Family.Kind is FamilyKind.Uniform or FamilyKind.LogUniform
            ? (prior.Lower.Value, prior.Upper.Value)
            : (Numerals.Round(prior.Quantile(Tail), 2), Numerals.Round(prior.Quantile(1 - Tail), 2));
}
