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

    private ParameterSets Samples => new(sample.Parameters, inputs, sample.Count);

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
        List<Outcome> outcomes = [.. Outcome.All(study, analysis.Samples, settings)];
        Response[] responses =
        [
            .. steady.Count == 0 ? [] : analysis.Steady(steady),
            .. outcomes.Select(analysis.Respond),
            .. changing.Count == 0 ? [] : analysis.OverTime(changing, grid),
        ];
        return new(
            study,
            settings,
            analysis.sample,
            [.. grid.Select(row => row.At)],
            responses,
            [.. outcomes.Select(outcome => outcome.Warning).OfType<string>()]
        );
    }

    private static List<Output> Outputs(Model model, SensitivitySettings settings)
    {
        List<Output> outputs =
            settings.Of.Count > 0
                ? [.. settings.Of.SelectMany(text => Output.ParseCells(model, text)).DistinctBy(o => o.Name)]
            : settings.HasOutcomes ? []
            : settings.End is not null ? [.. Output.StateTotals(model)]
            : model.HasR0 ? [new(model.R0Name, Expr.Column(model.R0Name))]
            : [];
        if (outputs.Count == 0 && !settings.HasOutcomes)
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
        RefuseUnsuitedScenario(outputs, settings);
        return (changing, settings.End) switch
        {
            (not null, null) => throw new InputException(
                ErrorCode.UnsuitedExpression,
                Setting.Expressions.Place,
                $"'{changing.Name}' changes with time.",
                $"Say how far to follow it with {Setting.End}."
            ),
            (null, not null) when settings.Valuation is null => throw new InputException(
                ErrorCode.UnsuitedExpression,
                Setting.End.Place,
                outputs.Count == 0 ? "A target has its own time." : $"'{outputs[0].Name}' does not change with time.",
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

    private static void RefuseUnsuitedScenario(List<Output> outputs, SensitivitySettings settings)
    {
        if (settings.Difference && (settings.Scenario is null || outputs.Count == 0))
        {
            throw new InputException(
                ErrorCode.BadSetting,
                Setting.Difference.Place,
                $"{Setting.Difference} compares an expression between a scenario and the baseline.",
                $"Give both {Setting.Scenarios} and {Setting.Expressions}."
            );
        }

        if (settings.Scenario is not null && outputs.Find(output => !output.ChangesWithTime) is { } steady)
        {
            throw new InputException(
                ErrorCode.UnsuitedExpression,
                Setting.Scenarios.Place,
                $"A scenario acts over time, and '{steady.Name}' is not followed over time.",
                $"Give an expression of the states with {Setting.Expressions} and {Setting.End}, "
                    + $"or change the parameters for all times with {Setting.Set}."
            );
        }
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
        (int)
            Math.Clamp(
                (Ensemble.MaxValues / sample.Count / outputs / (settings.Difference ? 3 : 1)) - 2,
                5,
                DefaultSteps
            );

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

        var readout = new Readout([.. outputs.Select(output => output.Value)], grid);
        var solved = Samples.Solve(study.Model, settings.Scenario, readout, settings.Workers);
        var baseline = settings.Difference ? Samples.Solve(study.Model, null, readout, settings.Workers) : null;

        // Until the scenario begins, the two solutions differ only by the solver's error.
        double[] Less(double[] changed, double[] unchanged, Period row) =>
            Difference.Between(row.At < settings.Scenario!.From ? unchanged : changed, unchanged);
        double[][] Columns(int i) =>
            baseline is null
                ? solved.Of(0, i)
                : [.. solved.Of(0, i).Zip(baseline.Of(0, i), grid).Select(at => Less(at.First, at.Second, at.Third))];
        return outputs.Select((output, i) => Respond(output, Columns(i), Reach([output.Value])));
    }

    private Response Respond(Outcome outcome) =>
        Respond(new(outcome.Name, Expr.Zero), [outcome.Values], Reach(outcome.Sources));

    /// <summary>Whether the factor at a position occurs in some expressions, or in what feeds their states.</summary>
    private Func<int, bool> Reach(IEnumerable<Expr> values)
    {
        var (model, scenario) = (study.Model, settings.Scenario);
        var sources = model.Expand(model.Influences(), sample.Parameters, scenario);
        var feeds = model.States.Zip(sources, (state, source) => (state.Symbol, Symbols(source))).ToDictionary();
        var reach = Dependencies.Closure(Symbols(model.Expand(values, sample.Parameters, scenario)), symbol =>
            feeds.GetValueOrDefault(symbol, [])
        );
        return factor => reach.Contains(sample.Factors[factor].Parameter.Symbol);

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
