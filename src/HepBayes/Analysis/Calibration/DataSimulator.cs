using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Solving;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Calibration;

/// <summary>
/// Draws unknowns from a study's priors, and then data for its rows from its likelihood. Threads may share it.
/// </summary>
internal sealed class DataSimulator
{
    private const int MaxTries = 2_000_000;

    private readonly StudyDefinition study;
    private readonly PriorSpace space;
    private readonly Simulator arguments;

    /// <summary>
    /// The equations are solved far more tightly than in a fit, so that calibration tests the fit's tolerance too.
    /// </summary>
    public DataSimulator(StudyDefinition study)
    {
        Fitting.RequirePriors(study);
        RequireSimulable(study);
        this.study = study;
        space = new(study);
        Quantities = new(study.Model, study.Unknowns);
        arguments = new(
            study.Model,
            study.Unknowns,
            [.. study.Series.Select(series => Readout.Of(series, series.Arguments))],
            SolverOptions.Tight
        );
    }

    public Quantities Quantities { get; }

    /// <summary>Values of the unknowns that meet every requirement.</summary>
    public double[] DrawUnknowns(Random random)
    {
        var point = new double[space.Dimension];
        var values = new double[space.Dimension + 1];
        var constrain = space.Constrain.CreateCaller();
        for (var tries = 0; tries < MaxTries; tries++)
        {
            space.DrawValues(random, point);
            space.Unconstrain(point, point);
            constrain.Call(point, values);
            if (double.IsFinite(values[^1]))
            {
                return values[..^1];
            }
        }

        throw new InputException(
            ErrorCode.ImpossiblePrior,
            study.ImpossiblePriorPlace,
            $"None of {MaxTries} draws from the priors meets all the requirements, so no truth can be drawn.",
            "Check that the require lines agree with each other, and narrow the priors to the range that they allow."
        );
    }

    /// <summary>
    /// Each series' values, or null if the equations cannot be solved or give a distribution impossible arguments.
    /// </summary>
    public double[][]? DrawData(double[] unknowns, Random random)
    {
        var solved = new double[arguments.OutputCount];
        var first = 0;
        var data = new List<double[]>();
        arguments.CreateSolver().Solve(unknowns, solved, 1);
        foreach (var series in study.Series)
        {
            var rows = solved[first..(first += series.Rows.Count * series.Arguments.Length)]
                .Chunk(series.Arguments.Length);
            data.Add([
                .. rows.Select(row => IsValid(series.Family, row) ? series.Family.Draw(random, row) : double.NaN),
            ]);
        }

        return data.TrueForAll(values => Array.TrueForAll(values, double.IsFinite)) ? [.. data] : null;
    }

    private static bool IsValid(Distribution family, double[] row) =>
        Array.TrueForAll(row, double.IsFinite)
        && family.Valid(Array.ConvertAll(row, Expr.Constant)).Evaluate(_ => double.NaN) != 0;

    /// <summary>
    /// Refuses a study without rows, or one whose likelihood reads a column that simulation would replace.
    /// </summary>
    public static void RequireSimulable(StudyDefinition study)
    {
        if (study.Series.All(series => series.Rows.Count == 0))
        {
            throw new InputException(
                ErrorCode.CannotSimulate,
                study.Model.Place,
                "The study observes no data, so there are no rows to simulate.",
                "Add a data line and an observe line. Only the rows' times matter; their values are replaced."
            );
        }

        foreach (var series in study.Series)
        {
            var used = series.Arguments.Find(Op.Column);
            if (
                study.Series.FirstOrDefault(other =>
                    ReferenceEquals(other.Table.Request, series.Table.Request) && used.Contains(other.Observed)
                ) is
                { } source
            )
            {
                throw new InputException(
                    ErrorCode.CannotSimulate,
                    series.Place,
                    $"This distribution uses '{source.Name}', which is itself observed, "
                        + "and calibration simulates each series by itself.",
                    "Calibrate a copy of the study without one of the two observe lines."
                );
            }
        }
    }
}
