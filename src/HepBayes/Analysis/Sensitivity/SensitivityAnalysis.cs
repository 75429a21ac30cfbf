using System.Runtime.CompilerServices;
using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Sensitivity;

/// <summary>
/// Latin hypercube sampling with partial rank correlation coefficients, for R0, any expression, and states over time.
/// </summary>
internal sealed class SensitivityAnalysis
{
    private const int DefaultSteps = 100;

    /// <summary>How many samples have one parameter changed, to see whether an output answers.</summary>
    private const int Probes = 200;

    /// <summary>Samples needed beyond one for each parameter.</summary>
    private const int Spare = 10;

    private readonly StudyDefinition study;
    private readonly SensitivitySettings settings;
    private readonly Hypercube sample;
    private readonly double[] inputs;

    private SensitivityAnalysis(StudyDefinition study, SensitivitySettings settings)
    {
        (this.study, this.settings, sample) = (study, settings, Hypercube.Of(study, settings));
        inputs = Ensemble.Interleave(sample.Columns);
        if (sample.Count < sample.Factors.Count + Spare)
        {
            throw new InputException(
                ErrorCode.TooFewSamples,
                Setting.Samples.Place,
                $"{sample.Count} samples are too few for {sample.Factors.Count} parameters"
                    + (sample.Rejected > 0 ? $"; another {sample.Rejected} broke a require line." : "."),
                sample.Rejected > 0
                    ? "Give ranges that the requirements allow, or more samples."
                    : $"Ask for at least {sample.Factors.Count + Spare}."
            );
        }
    }

    public static SensitivityResult Run(StudyDefinition study, SensitivitySettings settings)
    {
        settings.Report("Varying the parameters");
        var outputs = Outputs(study.Model, settings);
        var (changing, steady) = (
            outputs.FindAll(output => output.ChangesWithTime),
            outputs.FindAll(output => !output.ChangesWithTime)
        );
        var analysis = new SensitivityAnalysis(study, settings);
        var grid =
            changing.Count == 0
                ? []
                : TimeGrid.Of(study, settings.End!.Value, settings.Every, analysis.DefaultCount(changing.Count));
        Response[] responses =
        [
            .. steady.Count == 0 ? [] : analysis.Steady(steady),
            .. changing.Count == 0 ? [] : analysis.OverTime(changing, grid),
        ];
        return new(study, settings, analysis.sample, [.. grid.Select(row => row.At)], responses);
    }

    private static List<Output> Outputs(Model model, SensitivitySettings settings)
    {
        List<Output> outputs =
            settings.Of.Count > 0 ? [.. settings.Of.Select(text => Output.Parse(model, text)).DistinctBy(o => o.Name)]
            : settings.End is not null ? [.. Output.States(model)]
            : model.HasR0 ? [new(model.R0Name, Expr.Column(model.R0Name))]
            : [];
        if (outputs.Count == 0)
        {
            throw new InputException(
                ErrorCode.NothingToAnalyse,
                model.Place,
                settings.End is null
                    ? "The model names no infected states, so it has no R0."
                    : "The model has no states.",
                $"Give an expression with {Setting.Expressions}, or follow the states over time with {Setting.End}."
            );
        }

        var changing = outputs.Find(output => output.ChangesWithTime);
        return (changing, settings.End) switch
        {
            (not null, null) => throw new InputException(
                ErrorCode.UnsuitedExpression,
                Setting.Expressions.Place,
                $"'{changing.Name}' changes with time.",
                $"Say how far to follow it with {Setting.End}."
            ),
            (null, not null) => throw new InputException(
                ErrorCode.UnsuitedExpression,
                Setting.End.Place,
                $"'{outputs[0].Name}' does not change with time.",
                $"Leave out {Setting.End}, or add a state with {Setting.Expressions}."
            ),
            (null, null) when settings.Every is not null => throw new InputException(
                ErrorCode.BadSetting,
                Setting.Every.Place,
                $"{Setting.Every} means nothing without {Setting.End}.",
                $"Add {Setting.End}, or leave out {Setting.Every}."
            ),
            _ => outputs,
        };
    }

    /// <summary>
    /// Marks the samples at which a column is not finite, unless it never is, like 0 / 0 at the start.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static bool MarkUndefined(double[] column, bool[] undefined)
    {
        var usable = Array.Exists(column, double.IsFinite);
        for (var i = 0; usable && i < column.Length; i++)
        {
            undefined[i] |= !double.IsFinite(column[i]);
        }

        return usable;
    }

    /// <summary>Large models and samples get fewer times, where the user has not chosen them.</summary>
    private int DefaultCount(int outputs) =>
        (int)Math.Clamp((Ensemble.MaxValues / sample.Count / outputs) - 2, 5, DefaultSteps);

    private IEnumerable<Response> Steady(List<Output> outputs)
    {
        // Without R0 in any output, a model whose R0 cannot be derived is no obstacle.
        var model = study.Model with
        {
            Reports = [],
            Infected = outputs.Exists(o => o.Value.Has(Uses.Column)) ? study.Model.Infected : [],
        };
        var quantities = new Quantities(
            model,
            sample.Parameters,
            [.. outputs.Select(output => new Report(output.Name, output.Value, ""))]
        );
        var (width, first, probes) = (
            quantities.All.Count,
            quantities.All.Count - outputs.Count,
            Math.Min(Probes, sample.Count - 1)
        );
        var values = quantities.Of(inputs, sample.Count, settings.Workers);
        if (
            quantities.R0Index >= 0
            && Array.TrueForAll(Ensemble.Column(values, width, quantities.R0Index), double.IsNaN)
        )
        {
            quantities.NextGeneration!.CreateCalculator().EvaluateOrExplain(inputs.AsSpan(0, sample.Factors.Count));
        }

        // Terms may cancel, as a death rate does against the growth that it slows, so reach is tried and not read off
        // the equations.
        double[] Shifted(int factor) =>
            Ensemble.Interleave([
                .. sample.Columns.Select((column, i) => i == factor ? column[1..(probes + 1)] : column[..probes]),
            ]);
        double[][] probed =
        [
            .. sample.Columns.Select((_, factor) => quantities.Of(Shifted(factor), probes, settings.Workers)),
        ];
        return outputs.Select(
            (output, i) =>
            {
                var column = Ensemble.Column(values, width, first + i);
                bool Moves(int factor) =>
                    Ensemble
                        .Column(probed[factor], width, first + i)
                        .Zip(column, PartialRankCorrelation.Differ)
                        .Contains(true);
                return Respond(output, [column], Moves);
            }
        );
    }

    private IEnumerable<Response> OverTime(List<Output> outputs, Period[] grid)
    {
        if ((long)grid.Length * outputs.Count * sample.Count > Ensemble.MaxValues)
        {
            throw new InputException(
                ErrorCode.TooMuchOutput,
                Setting.Samples.Place,
                $"{sample.Count} samples of {outputs.Count} outputs at {grid.Length} "
                    + $"times are past the limit of {Ensemble.MaxValues} numbers.",
                $"Ask for fewer samples, a longer step with {Setting.Every}, "
                    + $"or fewer outputs with {Setting.Expressions}."
            );
        }

        Readout[] readouts = [new([.. outputs.Select(output => output.Value)], grid)];
        var simulator = new Simulator(study.Model, sample.Parameters, readouts);
        var ensemble = new Ensemble(simulator, readouts, inputs, sample.Count, settings.Workers);
        ensemble.RequireSolved(simulator, inputs);

        var model = study.Model;
        var sources = model.Expand(model.Influences(), sample.Parameters);
        var feeds = model.States.Zip(sources, (state, source) => (state.Symbol, Symbols(source))).ToDictionary();
        return outputs.Select(
            (output, i) =>
            {
                var reach = Dependencies.Closure(Symbols(model.Expand([output.Value], sample.Parameters)), symbol =>
                    feeds.GetValueOrDefault(symbol, [])
                );
                return Respond(output, ensemble.Of(0, i), factor =>
                    reach.Contains(sample.Factors[factor].Parameter.Symbol)
                );
            }
        );

        static List<Expr> Symbols(params Expr[] roots) =>
            roots.Nodes().FindAll(node => node.Op is Op.State or Op.Parameter);
    }

    /// <param name="columns">The output at each time.</param>
    /// <param name="reaches">Whether the factor at a position can change it.</param>
    private Response Respond(Output output, double[][] columns, Func<int, bool> reaches)
    {
        var undefined = new bool[sample.Count];
        var usable = Array.ConvertAll(columns, column => MarkUndefined(column, undefined));
        int[] kept = [.. Enumerable.Range(0, sample.Count).Where(i => !undefined[i])];
        int[] factors = [.. Enumerable.Range(0, sample.Factors.Count).Where(reaches)];
        if (!usable.Contains(true) || kept.Length < factors.Length + Spare)
        {
            throw new InputException(
                ErrorCode.TooFewSamples,
                study.Model.Place,
                $"'{output.Name}' is a finite number for only {(usable.Contains(true) ? kept.Length : 0)} of "
                    + $"{sample.Count} samples.",
                "Look for a division by zero or the logarithm of a negative number, or narrow the ranges."
            );
        }

        double[] Kept(double[] column) =>
            kept.Length == column.Length ? column : Array.ConvertAll(kept, i => column[i]);
        var correlation = new PartialRankCorrelation(Array.ConvertAll(factors, factor => Kept(sample.Columns[factor])));
        var coefficients = new Prcc[columns.Length][];
        settings.Workers.For(columns.Length, time => coefficients[time] = correlation.With(Kept(columns[time])));
        return new(
            output,
            [.. factors.Select(i => sample.Factors[i])],
            coefficients,
            Percentiles.Of(Kept(columns[^1])),
            sample.Count - kept.Length
        );
    }
}
