using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Reproduction;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Inference;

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
        R0Names.RequireKnown(model, reported.Select(r => r.Value), derived);
        (inputCount, reportsAt) = (inputs.Count, inputs.Count + derived.Count);
        All =
        [
            .. inputs.Select(Quantity.Of),
            .. derived.Select(name => Quantity.Derived(model, name)),
            .. reported.Select(Quantity.Of),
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
    /// The quantities of many sets of inputs, one set after another, on some workers or else on this thread.
    /// </summary>
    public double[] Of(double[] inputs, int count = 1, WorkerPool? workers = null)
    {
        var results = new double[checked(count * All.Count)];
        (workers ?? new(1)).ForBatches(count, CreateCalculator, (calculator, first, size) =>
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
