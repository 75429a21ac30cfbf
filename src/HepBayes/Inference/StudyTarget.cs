using System.Runtime.CompilerServices;
using HepBayes.Inference.Gradients;
using HepBayes.Language;
using HepBayes.Sampling;
using HepBayes.Sampling.Kernels.Blocks;
using HepBayes.Sampling.Kernels.Hamiltonian;
using HepBayes.Sampling.Kernels.Sheets;
using HepBayes.Solving;
using HepBayes.Solving.Gradients;
using HepBayes.Solving.Lanes;

namespace HepBayes.Inference;

/// <summary>A study's posterior, as the sampler sees it.</summary>
internal sealed class StudyTarget : IRowTarget, IGradientTarget, ITermTarget
{
    private readonly Lazy<Simulator> byRow;
    private readonly Lazy<StudyGradient> gradient;

    /// <summary>Compiling is most of a short fit's start-up, so the solver is compiled beside the rest.</summary>
    public StudyTarget(StudyDefinition study, SolverOptions? options = null)
    {
        var likelihood = Task.Run(() => LikelihoodOf(study, options));
        Space = new(study, options?.Width);
        Quantities = new(study.Model, study.Unknowns);
        var pooled = Hierarchy.Of(study);
        Pooled = [.. pooled.Select(one => one.Index)];
        Parents = Hierarchy.Parents(study, pooled);
        gradient = new(() => new(study, pooled, HasGradient, options?.Width));
        Likelihood = likelihood.GetAwaiter().GetResult();
        byRow = new(() => StudyRows.Compile(study, options));
    }

    public PriorSpace Space { get; }

    /// <summary>From the unknowns' values to each row's log-likelihood, series by series.</summary>
    public Simulator Likelihood { get; }

    public Quantities Quantities { get; }

    public int Dimension => Space.Dimension;

    public IReadOnlyList<string> QuantityNames => Quantities.Names;

    /// <summary>What keeps the gradient from being had, as a noun; null if nothing does.</summary>
    public string? GradientObstacle => AdjointSimulator.Obstacle(Likelihood.Problem);

    public bool HasGradient => GradientObstacle is null;

    public IReadOnlyList<int> Pooled { get; }

    public IReadOnlyList<int> Parents { get; }

    public int TermCount => Dimension + Likelihood.OutputCount;

    public int Refinements => StudyGradient.Refinements;

    public static Simulator LikelihoodOf(StudyDefinition study, SolverOptions? options = null) =>
        new(
            study.Model,
            study.Unknowns,
            [.. study.Series.Select(series => Readout.Of(series, series.LogLikelihood))],
            options
        );

    public void DrawFromPrior(Random random, Span<double> point)
    {
        Space.DrawValues(random, point);
        Space.Unconstrain(point, point);
    }

    public ITargetEvaluator CreateEvaluator() => new Evaluator(this);

    public IGradientEvaluator CreateGradientEvaluator() => new StudyGradientEvaluator(gradient.Value);

    public ITermEvaluator CreateTermEvaluator() => new StudyTerms(Space, Likelihood);

    public bool HasRows => Likelihood.OutputCount is > 0 and <= StudyRows.MaxRows;

    public IRowEvaluator CreateRowEvaluator() => new StudyRows(Space, byRow.Value);

    private sealed class Evaluator(StudyTarget target) : ITargetEvaluator
    {
        private const int Batch = 64;

        private readonly int d = target.Dimension,
            rows = target.Likelihood.OutputCount;
        private readonly CompiledFunction.Caller constrain = target.Space.Constrain.CreateCaller();
        private readonly LaneSolver solver = target.Likelihood.CreateSolver();
        private readonly Quantities.Calculator quantities = target.Quantities.CreateCalculator();
        private readonly double[] constrained = new double[Batch * (target.Dimension + 1)];
        private readonly double[] packed = new double[Batch * target.Dimension];
        private readonly double[] terms = new double[Batch * target.Likelihood.OutputCount];
        private readonly int[] owners = new int[Batch];

        /// <summary>Only points that pass the prior are packed into lanes.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public void Evaluate(ReadOnlySpan<double> points, Span<double> logPrior, Span<double> logLikelihood)
        {
            var (total, waiting) = (points.Length / d, 0);
            for (var first = 0; first < total; first += Batch)
            {
                var count = Math.Min(Batch, total - first);
                constrain.Call(points[(first * d)..], constrained, count);
                for (var i = 0; i < count; i++)
                {
                    logPrior[first + i] = constrained[(i * (d + 1)) + d];
                    logLikelihood[first + i] = double.NegativeInfinity;
                    if (logPrior[first + i] > double.NegativeInfinity)
                    {
                        constrained.AsSpan(i * (d + 1), d).CopyTo(packed.AsSpan(waiting * d));
                        owners[waiting++] = first + i;
                        waiting = waiting == Batch ? Flush(waiting, logLikelihood) : waiting;
                    }
                }
            }

            Flush(waiting, logLikelihood);
        }

        public void Quantities(ReadOnlySpan<double> points, Span<double> values)
        {
            var (total, width) = (points.Length / d, target.QuantityNames.Count);
            for (var first = 0; first < total; first += Batch)
            {
                var count = Math.Min(Batch, total - first);
                constrain.Call(points[(first * d)..], constrained, count);
                for (var i = 0; i < count; i++)
                {
                    quantities.Evaluate(constrained.AsSpan(i * (d + 1), d), values.Slice((first + i) * width, width));
                }
            }
        }

        /// <summary>Solves the waiting points, and returns how many wait now.</summary>
        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        private int Flush(int count, Span<double> logLikelihood)
        {
            solver.Solve(packed, terms, count);
            for (var i = 0; i < count; i++)
            {
                double sum = 0;
                foreach (var term in terms.AsSpan(i * rows, rows))
                {
                    sum += term;
                }

                logLikelihood[owners[i]] = sum;
            }

            return 0;
        }
    }
}
