using HepBayes.Analysis.Forecasting;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Solving;
using HepBayes.Statistics;

namespace HepBayes.Analysis.Trust;

/// <param name="Unsolved">The share of the draws that could not be solved, and are left out.</param>
internal sealed record PredictiveChecks(List<PredictiveCheck> Checks, double Unsolved);

/// <summary>
/// Simulates a study's fitted rows from draws of its unknowns, whether of the prior or of the posterior.
/// </summary>
internal sealed class Predictor
{
    private const int MaxValues = 4_000_000;

    private readonly StudyDefinition study;
    private readonly Readout[] readouts;
    private readonly Simulator? simulator;

    public Predictor(StudyDefinition study)
    {
        (this.study, readouts) = (
            study,
            [.. study.Series.Select(series => SeriesDraws.ReadoutOf(series, series.Rows))]
        );
        simulator = readouts.Length == 0 ? null : new(study.Model, study.Unknowns, readouts);
    }

    /// <summary>
    /// The checks of each series, and the share of the draws that could not be solved. Long tables use fewer draws.
    /// </summary>
    /// <param name="unknowns">A column for each prior.</param>
    public PredictiveChecks Check(double[][] unknowns, long seed, WorkerPool workers)
    {
        if (simulator is null)
        {
            return new([], 0);
        }

        var given = unknowns[0].Length;
        var count = Math.Min(given, Math.Max(PriorSample.MinDraws, MaxValues / simulator.OutputCount));
        var ensemble = new Ensemble(
            simulator,
            readouts,
            Ensemble.Interleave(Array.ConvertAll(unknowns, column => Thinning.Evenly(column, count))),
            count,
            workers
        );
        return new(
            [
                .. study.Series.Select(
                    (series, i) => PredictiveCheck.Of(series, SeriesDraws.Of(series, ensemble, i, seed, workers))
                ),
            ],
            (double)ensemble.Failures / count
        );
    }
}
