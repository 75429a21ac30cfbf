using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Reproduction;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Inference;

internal enum QuantityKind
{
    Parameter,
    InitialCondition,
    R0,
    Component,

    /// <summary>A strain's own R0, or R0 at the start of a seasonal model.</summary>
    OtherR0,
    Report,
}

internal sealed record Quantity(string Name, QuantityKind Kind, string Description);

/// <summary>
/// What a set of parameter values is reported as: the values themselves, R0, its components, then the reports.
/// </summary>
internal sealed class Quantities
{
    private readonly CompiledFunction? reports;
    private readonly int inputCount,
        reportsAt;

    /// <param name="extra">More reports, such as an expression from the command line.</param>
    public Quantities(Model model, IReadOnlyList<Parameter> inputs, params IReadOnlyList<Report> extra)
    {
        NextGeneration = model.HasR0 ? new(model, inputs) : null;
        var derived = NextGeneration?.Names ?? [];
        Report[] reported = [.. model.Reports, .. extra];
        (inputCount, reportsAt) = (inputs.Count, inputs.Count + derived.Count);
        All =
        [
            .. inputs.Select(p => new Quantity(
                p.OutputName,
                p.IsInitial ? QuantityKind.InitialCondition : QuantityKind.Parameter,
                p.Description
            )),
            .. derived.Select(name => Derived(model, name)),
            .. reported.Select(report => new Quantity(report.Name, QuantityKind.Report, report.Description)),
        ];
        Names = [.. All.Select(quantity => quantity.Name)];
        reports =
            reported.Length == 0
                ? null
                : CompiledFunction.Narrow(
                    [.. inputs.Select(p => p.Symbol), .. derived.Select(Expr.Column)],
                    model.Expand(reported.Select(r => r.Value), inputs)
                );
    }

    public IReadOnlyList<Quantity> All { get; }

    public IReadOnlyList<string> Names { get; }

    /// <summary>Null if the model has no R0.</summary>
    public NextGeneration? NextGeneration { get; }

    /// <summary>The position of R0, or -1.</summary>
    public int R0Index => NextGeneration is null ? -1 : inputCount;

    public Calculator CreateCalculator() => new(this);

    /// <summary>
    /// The quantities of many sets of inputs, one set after another, on all cores or on <paramref name="threads"/>.
    /// </summary>
    public double[] Of(double[] inputs, int count = 1, int threads = 0)
    {
        var results = new double[checked(count * All.Count)];
        new WorkerPool(threads).ForBatches(count, CreateCalculator, (calculator, first, size) =>
        {
            for (var i = first; i < first + size; i++)
            {
                calculator.Evaluate(
                    inputs.AsSpan(i * inputCount, inputCount),
                    results.AsSpan(i * All.Count, All.Count)
                );
            }
        });
        return results;
    }

    private static Quantity Derived(Model model, string name) =>
        name == model.R0Name ? new(name, QuantityKind.R0, "Basic reproduction number")
        : R0Names.IsComponent(model, name) ? new(name, QuantityKind.Component, "Component of R0")
        : name == R0Names.AtStart(model) ? new(name, QuantityKind.OtherR0, "R0 for the rates at the start")
        : new(name, QuantityKind.OtherR0, "R0 of one strain");

    /// <summary>For one thread. R0 and what depends on it are NaN where it is not defined.</summary>
    internal sealed class Calculator(Quantities quantities)
    {
        private readonly R0Calculator? r0 = quantities.NextGeneration?.CreateCalculator();
        private readonly CompiledFunction.Caller? reports = quantities.reports?.CreateCaller();

        public void Evaluate(ReadOnlySpan<double> inputs, Span<double> results)
        {
            inputs.CopyTo(results);
            r0?.Evaluate(inputs, results[quantities.inputCount..quantities.reportsAt]);
            reports?.Call(results[..quantities.reportsAt], results[quantities.reportsAt..]);
        }
    }
}
