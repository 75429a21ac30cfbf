using HepBayes.Language;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>R0 and its components, compiled as a function of some parameters. The rest keep their defaults. Threads may share it.</summary>
internal sealed class NextGeneration
{
    private readonly Lazy<SparseFunction> anywhere;

    /// <param name="scenario">Takes effect where the time given to the calculator is at or after its own.</param>
    public NextGeneration(Model model, IReadOnlyList<Parameter> inputs, Scenario? scenario = null)
    {
        Model = scenario is null
            ? model
            : model with
            {
                States =
                [
                    .. model.States.Zip(
                        model.Expand(model.States.Select(s => s.Rate), inputs, scenario),
                        (s, rate) => s with { Rate = rate }
                    ),
                ],
                DiseaseFree = model.DiseaseFree.Keys.Zip(model.Expand(model.DiseaseFree.Values, inputs, scenario)).ToDictionary(),
            };
        (Inputs, Linear) = (inputs, new(Model));

        // A scenario may zero a rate, so the pathways are those of the model as written.
        Pathways = new(model, scenario is null ? Linear : new(model));
        Expr[] matrices = [.. Linear.V, .. Linear.Transmissions.Select(t => t.Rate)];
        var healthy = Linear.WithoutInfection(matrices);
        DiseaseFree = SteadySystem.DiseaseFree(Model, Linear, inputs, healthy);
        DependsOnTime = healthy.Concat(DiseaseFree.Rates).Any(e => e.Has(Uses.Time));

        Expr[] arguments = [.. inputs.Select(p => p.Symbol), Expr.Time];
        Matrices = new([.. arguments, .. DiseaseFree.States], Model.Expand(healthy.Substitute(Model.DiseaseFree), inputs));
        anywhere = new(() => new([.. arguments, .. Model.States.Select(s => s.Symbol)], Model.Expand(matrices, inputs)));
        Names = [model.R0Name, .. Pathways.Components.Select(component => component.Name)];
    }

    public Model Model { get; }

    public IReadOnlyList<Parameter> Inputs { get; }

    /// <summary>R0, then the components.</summary>
    public IReadOnlyList<string> Names { get; }

    public Linearisation Linear { get; }

    public Pathways Pathways { get; }

    public SteadySystem DiseaseFree { get; }

    /// <summary>Whether a rate in R0 depends on <c>t</c>, so that R0 holds only for the rates at one time.</summary>
    public bool DependsOnTime { get; }

    /// <summary>V, then the transmissions, from the inputs, the time and the disease-free state.</summary>
    public SparseFunction Matrices { get; }

    /// <summary>The same from the inputs, the time and all the model's states.</summary>
    public SparseFunction MatricesAnywhere => anywhere.Value;

    /// <summary>A calculator with its own buffers, for one thread.</summary>
    public R0Calculator CreateCalculator() => new(this);
}
