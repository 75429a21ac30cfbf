using System.Diagnostics;
using HepBayes.Sampling;
using HepBayes.Sampling.Chains;
using HepBayes.Statistics;

namespace HepBayes.Workflows.Fits;

/// <summary>Where the watched chains stood at one moment.</summary>
/// <param name="Number">Counts the snapshots taken, from 1.</param>
/// <param name="Quantities">One chain's after another.</param>
internal sealed record ChainSnapshot(int Number, SamplerPhase Phase, double[] LogDensity, double[] Quantities);

/// <summary>The worst R-hat and ESS at a snapshot.</summary>
/// <param name="IsRough">Whether they come from the latest snapshots, since no kept draws have been checked.</param>
internal sealed record LiveDiagnostics(int Snapshot, double Rhat, double Ess, bool IsRough);

/// <summary>What has been seen of a fit so far. It does not change, so any thread may read it.</summary>
internal sealed record ChainHistory(
    IReadOnlyList<string> Names,
    IReadOnlyList<ChainSnapshot> Snapshots,
    IReadOnlyList<LiveDiagnostics> Diagnostics,
    IReadOnlyList<QuantitySummary> Summaries
)
{
    public int Chains => Snapshots.Count == 0 ? 0 : Snapshots[0].LogDensity.Length;

    /// <summary>A quantity at every snapshot, chain after chain.</summary>
    public double[] Trace(int quantity) =>
        Gather((snapshot, chain) => snapshot.Quantities[(chain * Names.Count) + quantity]);

    public double[] LogDensities() => Gather((snapshot, chain) => snapshot.LogDensity[chain]);

    private double[] Gather(Func<ChainSnapshot, int, double> valueOf)
    {
        var values = new double[Chains * Snapshots.Count];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = valueOf(Snapshots[i % Snapshots.Count], i / Snapshots.Count);
        }

        return values;
    }
}

/// <summary>
/// Observes a sampler, warm-up included, and keeps a thinned history of its first few chains. It has an evaluator of
/// its own, so the draws are those of a fit that no one watches.
/// </summary>
internal sealed class LiveChains(int keptChains)
{
    private const int MaxChains = 16;

    /// <summary>About as many as a plot has room for. Beyond that, every second one is dropped.</summary>
    private const int MaxKept = 400;

    private const int MaxSnapshotsAtPause = 12;

    /// <summary>The snapshots behind rough diagnostics, at least and at most.</summary>
    private const int MinRecent = 8,
        MaxRecent = 48;

    /// <summary>A twentieth of the time between pauses. It matters where R0 is costly.</summary>
    private static readonly TimeSpan TimeAtPause = TimeSpan.FromMilliseconds(10);

    private readonly int watched = Math.Min(keptChains, MaxChains);
    private readonly List<ChainSnapshot> snapshots = [];
    private readonly List<ChainSnapshot> recent = [];
    private readonly List<LiveDiagnostics> diagnostics = [];
    private ITargetEvaluator? evaluator;
    private int affordable = MaxSnapshotsAtPause;
    private long lastSweeps;
    private int taken;
    private int spacing = 1;

    public ChainHistory History { get; private set; } = new([], [], [], []);

    public void Observe(ChainsView view)
    {
        if (view.Chains.Count < watched)
        {
            return;
        }

        evaluator ??= view.Target.CreateEvaluator();
        var fresh = view.Chains.Take(watched).Min(chain => chain.Trail.Count) - view.FirstNew;
        var sweeps = view.Chains.Take(watched).Sum(chain => chain.Sweeps);
        var hasMoved = fresh > 0 || sweeps != lastSweeps;
        var isRough = view.Summaries.Count == 0;
        lastSweeps = sweeps;
        if (!hasMoved && isRough)
        {
            // The watched chains have finished the stage, and wait for the rest.
            return;
        }

        var count = Math.Clamp(fresh, 1, affordable);
        var clock = Stopwatch.StartNew();
        for (var i = 1; i <= count; i++)
        {
            Keep(Take(view, fresh > 0 ? view.FirstNew + (int)((long)fresh * i / count) - 1 : null));
        }

        affordable = (int)Math.Clamp(count * (TimeAtPause / clock.Elapsed), 1, MaxSnapshotsAtPause);
        var names = view.Target.QuantityNames;
        var summaries = isRough ? SummariseRecent(names) : view.Summaries;
        diagnostics.Add(new(taken, Convergence.WorstRhat(summaries), Convergence.WorstEss(summaries), isRough));
        if (diagnostics.Count > MaxKept)
        {
            var position = 0;
            diagnostics.RemoveAll(_ => position++ % 2 == 1);
        }

        History = new(names, [.. snapshots], [.. diagnostics], summaries);
    }

    /// <summary>The check that ends a run comes after its last pause.</summary>
    public void Conclude(IReadOnlyList<QuantitySummary> summaries)
    {
        diagnostics.Add(new(taken, Convergence.WorstRhat(summaries), Convergence.WorstEss(summaries), IsRough: false));
        History = History with { Diagnostics = [.. diagnostics], Summaries = summaries };
    }

    /// <param name="record">A position in the trails, or null for where the chains now stand.</param>
    private ChainSnapshot Take(ChainsView view, int? record)
    {
        var dimension = view.Target.Dimension;
        var points = new double[watched * dimension];
        var densities = new double[watched];
        for (var i = 0; i < watched; i++)
        {
            Draw draw = record is { } index ? view.Chains[i].Trail[index] : view.Chains[i].Position;
            draw.Point.CopyTo(points.AsSpan(i * dimension));
            densities[i] = draw.LogDensity(1);
        }

        var quantities = new double[watched * view.Target.QuantityNames.Count];
        evaluator!.Quantities(points, quantities);
        return new(++taken, view.Phase, densities, quantities);
    }

    private void Keep(ChainSnapshot snapshot)
    {
        recent.Add(snapshot);
        recent.RemoveRange(0, Math.Max(0, recent.Count - MaxRecent));
        if (snapshots.Count == MaxKept)
        {
            spacing *= 2;
            snapshots.RemoveAll(old => (old.Number - 1) % spacing != 0);
        }

        if ((snapshot.Number - 1) % spacing == 0)
        {
            snapshots.Add(snapshot);
        }
    }

    private QuantitySummary[] SummariseRecent(IReadOnlyList<string> names)
    {
        var latest = new ChainHistory(names, recent, [], []);
        return recent.Count < MinRecent
            ? []
            : [.. names.Select((name, i) => Summary.Of(name, latest.Trace(i), watched))];
    }
}
