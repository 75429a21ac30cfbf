using HepBayes.Language;
using HepBayes.Reporting;
using HepBayes.Reproduction;

namespace HepBayes.Workbench.Previews;

/// <summary>A loaded study, compiled with its sliders as inputs.</summary>
internal sealed class TypedStudy
{
    private readonly RecentValues<string, SolutionCurves> curves = new(capacity: 2);
    private readonly Lazy<R0Calculator> r0;
    private readonly Lazy<NextGeneration> plan;

    public TypedStudy(StudyDefinition study)
    {
        Study = study;
        Inputs = Slider.ParametersOf(study);
        plan = new(() => new(study.Model, Inputs, estimated: study.Unknowns));
        r0 = new(() => plan.Value.CreateCalculator());
    }

    public StudyDefinition Study { get; }

    public IReadOnlyList<Parameter> Inputs { get; }

    /// <summary>The study with some values as its defaults.</summary>
    public StudyDefinition At(Dictionary<string, double> moved) =>
        Study with
        {
            Model = Study.Model.WithDefaults(moved),
        };

    /// <summary>The solution and R0 at the sliders' values. Either may fail without the other.</summary>
    public object Solve(Preview preview)
    {
        var values = At(preview.Values).Model.DefaultValues(Inputs);
        var problems = new List<ShownProblem>();
        var solution = Try(
            () => curves.Get(preview.Until, () => new(Study, Inputs, preview.Until)).At(values),
            problems
        );
        var numbers = Study.Model.HasR0 ? Try(() => ReproductionNumbers(values), problems) : null;
        return new
        {
            values,
            solution,
            numbers,
            problems,
        };
    }

    private static object? Try(Func<object> make, List<ShownProblem> problems)
    {
        try
        {
            return make();
        }
        catch (InputException error)
        {
            problems.AddRange(ShownProblem.AllOf(error));
            return null;
        }
    }

    private ShownNumber[] ReproductionNumbers(double[] values)
    {
        lock (r0)
        {
            return [.. plan.Value.Names.Zip(r0.Value.EvaluateOrExplain(values), ShownNumber.Of)];
        }
    }
}

internal sealed record ShownNumber(string Name, string Text)
{
    public static ShownNumber Of(string name, double value) => new(name, Numerals.Of(value, 4));
}
