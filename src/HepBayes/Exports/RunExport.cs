using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Runs;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Exports;

/// <summary>
/// Turns a run into what the exporters take, computing again the densities that draws.csv does not hold.
/// </summary>
internal static class RunExport
{
    /// <summary>Draws times rows. An export at this limit fits in 1 GB of memory.</summary>
    public const long MaxTerms = 30_000_000;

    /// <summary>Without densities, for a format that shows only the summary.</summary>
    public static ExportedRun SummaryOf(FinishedRun run) => Describe(run, run.Draws, 1);

    /// <summary>
    /// The log posterior is the log prior of the unknowns on their own scales plus the log-likelihood.
    /// </summary>
    /// <param name="thin">One draw in so many is kept.</param>
    public static ExportedRun Of(FinishedRun run, int thin, int threads)
    {
        var study = run.Study;
        var draws = Thinned(run, thin);
        var inputs = draws.Inputs(study.Unknowns);
        var logPosterior = new double[draws.Count];
        new CompiledFunction(
            [.. study.Unknowns.Select(p => p.Symbol)],
            [Expr.Sum([.. study.Priors.Select(prior => prior.LogDensity)])]
        )
            .CreateCaller()
            .Call(inputs, logPosterior, draws.Count);

        var terms = Pointwise(study, inputs, draws.Count, threads);
        var series = new List<ExportedSeries>();
        foreach (var row in terms)
        {
            for (var draw = 0; draw < row.Length; draw++)
            {
                logPosterior[draw] += row[draw];
            }
        }

        var first = 0;
        foreach (var s in study.Series)
        {
            series.Add(
                new(
                    s.Name,
                    [.. s.Rows.Select(row => row.Label)],
                    [.. s.Rows.Select(row => row.At)],
                    s.Values,
                    terms[first..(first += s.Rows.Count)]
                )
            );
        }

        return Describe(run, draws, thin) with
        {
            LogPosterior = logPosterior,
            Series = series,
            QuantityShapes = ExportedArrays.ShapesOf(study.Model, draws.Names),
            SeriesShapes = ExportedArrays.ShapesOf(study.Series),
        };
    }

    private static Draws Thinned(FinishedRun run, int thin)
    {
        var draws = run.Draws;
        var rows = run.Study.Series.Sum(series => (long)series.Rows.Count);
        var each = ((draws.PerChain - 1) / thin) + 1;
        if (rows * each * draws.Chains > MaxTerms)
        {
            var enough = Math.Ceiling((double)draws.PerChain / Math.Max(1, MaxTerms / rows / draws.Chains));
            throw new InputException(
                ErrorCode.ExportTooLarge,
                new(run.Folder.Path),
                $"The log-likelihoods of {rows} rows at {each * draws.Chains} draws are more than the limit of "
                    + $"{MaxTerms} numbers.",
                $"Export fewer draws, with {Setting.Thin} {enough}."
            );
        }

        int[] kept =
        [
            .. Enumerable.Range(0, each * draws.Chains).Select(i => (i / each * draws.PerChain) + (i % each * thin)),
        ];
        return new(
            draws.Names,
            [.. draws.Columns.Select(column => Array.ConvertAll(kept, i => column[i]))],
            draws.Chains
        );
    }

    /// <summary>For each row of the data, its log-likelihood at every draw.</summary>
    private static double[][] Pointwise(StudyDefinition study, double[] inputs, int count, int threads)
    {
        var likelihood = StudyTarget.LikelihoodOf(study);
        double[][] terms = [.. Enumerable.Range(0, likelihood.OutputCount).Select(_ => new double[count])];
        new WorkerPool(threads).ForBatches(count, likelihood.CreateSolver, (solver, first, size) =>
        {
            var solved = new double[size * terms.Length];
            solver.Solve(inputs.AsSpan(first * likelihood.InputCount), solved, size);
            for (var i = 0; i < solved.Length; i++)
            {
                terms[i % terms.Length][first + (i / terms.Length)] = solved[i];
            }
        });
        return terms;
    }

    private static ExportedRun Describe(FinishedRun run, Draws draws, int thin)
    {
        var model = run.Study.Model;
        string? Meaning(string name) =>
            (model.Find(name) is { IsInitial: false } parameter ? parameter.Description : null)
            ?? model.Reports.FirstOrDefault(r => r.Name == name)?.Description;
        var summary = run.Summaries.Select(s => new ExportedSummary(
            s.Name,
            s.Mean,
            s.Sd,
            s.Q2_5,
            s.Median,
            s.Q97_5,
            s.EssBulk,
            s.Rhat,
            Meaning(s.Name)
        ));
        var quantities = draws.Names.Select(name => new ExportedQuantity(name, draws[name]));
        return new(
            run.Study.Name,
            run.Manifest.Settings.Seed,
            run.Outcome.Thin * thin,
            draws.Chains,
            draws.PerChain,
            [.. quantities],
            [],
            [],
            [.. summary]
        )
        {
            WarmupSeconds = run.Outcome.Warmup.Time.TotalSeconds,
            SamplingSeconds = run.Outcome.Sampling.Time.TotalSeconds,
        };
    }
}
