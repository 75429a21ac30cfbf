using System.Text.Json.Serialization;

namespace HepBayes.Workflows.Papers;

/// <summary>A figure that a claim may name, as <c>{task|key}</c>. The parts of a key are joined by bars.</summary>
internal readonly record struct TaskFigure(string Key, double Value);

/// <summary>One call of the public API, as a paper's file describes it.</summary>
[JsonPolymorphic(TypeDiscriminatorPropertyName = "task")]
[JsonDerivedType(typeof(R0Task), "r0")]
[JsonDerivedType(typeof(SimulateTask), "simulate")]
[JsonDerivedType(typeof(LeastSquaresTask), "least squares")]
[JsonDerivedType(typeof(SensitivityTask), "sensitivity")]
[JsonDerivedType(typeof(ForecastTask), "forecast")]
internal abstract record PaperTask
{
    /// <summary>A built-in study or model, or one of the paper's files.</summary>
    public required string Study { get; init; }

    /// <summary>Values to fix in it.</summary>
    public Dictionary<string, double>? Set { get; init; }

    public abstract IEnumerable<TaskFigure> Run(Study study, CancellationToken cancellation);

    protected static IEnumerable<TaskFigure> Under(string prefix, IReadOnlyDictionary<string, double>? values) =>
        values?.Select(entry => new TaskFigure(prefix + entry.Key, entry.Value)) ?? [];
}

internal sealed record R0Task(string[]? Expressions = null) : PaperTask
{
    public override IEnumerable<TaskFigure> Run(Study study, CancellationToken cancellation)
    {
        var r0 = study.R0(Expressions, cancellation);
        return
        [
            .. Under("", r0.Quantities),
            .. Under("elasticity|", r0.Elasticities),
            .. Under("critical|", r0.CriticalValues),
            .. Under("disease-free|", r0.DiseaseFree.States),
            .. Under("endemic|", r0.Endemic?.States),
            .. r0.EndemicElasticities.SelectMany(state => Under($"endemic elasticity|{state.Key}|", state.Value)),
            new("disease-free growth", r0.DiseaseFree.LargestGrowthRate),
            new("endemic growth", r0.Endemic?.LargestGrowthRate ?? double.NaN),
        ];
    }
}

/// <summary>Its figures are the expression's values, by time.</summary>
internal sealed record SimulateTask(string Expression, double End, double? Every = null) : PaperTask
{
    public override IEnumerable<TaskFigure> Run(Study study, CancellationToken cancellation)
    {
        var path = study.Simulate(End, new() { Every = Every, Expressions = [Expression] }, cancellation);
        return path.Times.Zip(path.Values[Expression], (time, value) => new TaskFigure($"{time}", value));
    }
}

internal sealed record LeastSquaresTask(LeastSquaresCriterion Criterion, int Refits = 0, double CasesBefore = 0)
    : PaperTask
{
    public override IEnumerable<TaskFigure> Run(Study study, CancellationToken cancellation)
    {
        var options = new LeastSquaresOptions
        {
            Criterion = Criterion,
            Refits = Refits,
            Profiles = false,
            CasesBefore = CasesBefore,
        };
        var fit = study.LeastSquares(options, cancellation);
        return
        [
            .. Under("", fit.Values),
            .. fit.Bootstrap.Select(interval => new TaskFigure($"lower|{interval.Key}", interval.Value.Lower)),
            .. fit.Bootstrap.Select(interval => new TaskFigure($"upper|{interval.Key}", interval.Value.Upper)),
            .. Under("mape|", fit.Mape),
            .. Under("rmspe|", fit.Rmspe),
            new("aic", fit.Aic),
        ];
    }
}

/// <summary>Its figures are the expression's PRCC, by parameter.</summary>
internal sealed record SensitivityTask(int Samples, string Expression = "R0", string[]? Parameters = null) : PaperTask
{
    public override IEnumerable<TaskFigure> Run(Study study, CancellationToken cancellation)
    {
        var options = new SensitivityOptions
        {
            Samples = Samples,
            Expressions = [Expression],
            Parameters = Parameters ?? [],
        };
        return study
            .Sensitivity(options, cancellation)
            .Of(Expression)
            .Select(prcc => new TaskFigure(prcc.Key, prcc.Value.Value));
    }
}

/// <summary>A fit and its forecast. Its figures are the medians of the last running totals, by series.</summary>
internal sealed record ForecastTask(int Ess, double End, double CasesBefore) : PaperTask
{
    public override IEnumerable<TaskFigure> Run(Study study, CancellationToken cancellation)
    {
        var posterior = study.Fit(new() { Ess = Ess }, cancellation);
        cancellation.ThrowIfCancellationRequested();
        var forecast = posterior.Converged
            ? posterior.Forecast(End, new() { CasesBefore = CasesBefore }, cancellation)
            : throw new InvalidOperationException($"The fit of {study.Name} failed: {posterior.Warnings[0]}");
        return forecast.Series.Select(series => new TaskFigure(series.Key, series.Value.ExpectedTotal[^1].Value));
    }
}
