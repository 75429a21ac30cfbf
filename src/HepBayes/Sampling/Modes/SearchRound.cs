using HepBayes.Numerics;
using HepBayes.Sampling.Chains;
using HepBayes.Sampling.Kernels;

namespace HepBayes.Sampling.Modes;

/// <summary>
/// One round of the search for modes: climbs from the prior and from the draws, scans along the coordinates, climbs
/// from the hills that those show, and the weighing of new peaks. It changes nothing, so it may be stopped at any time.
/// </summary>
internal sealed class SearchRound
{
    /// <summary>Each round makes as many climbs as all before it, up to this. Guessed.</summary>
    private const int MaxClimbsPerRound = 96;

    /// <summary>The scans' hills that are climbed in a round, and in many dimensions. Guessed.</summary>
    private const int MaxHills = 12;

    private const int MaxPromisingHills = 2;

    /// <summary>
    /// One climb in three starts at a draw, one at the prior, and one at the prior made this much wider.
    /// </summary>
    private const double Stretch = 2;

    /// <summary>A climb starts at the one of so many draws that is furthest from the known peaks. Guessed.</summary>
    private const int DrawsCompared = 16;

    /// <summary>
    /// A scan's first and finest grids. The finest resolves a week in a year's prior and data. Guessed.
    /// </summary>
    private static readonly Limits FineGrid = new(128, 8192);

    /// <summary>The same in many dimensions, where all the grids together grow dear. Guessed.</summary>
    private static readonly Limits CoarseGrid = new(32, 128);

    /// <summary>Above this, finite differences cost too much to climb from every start. Guessed.</summary>
    private const int ManyDimensions = 32;

    /// <summary>
    /// In many dimensions, a scan's hill is climbed only if it comes this near in log density. Guessed.
    /// </summary>
    private const double PromisingDrop = 20;

    /// <summary>
    /// A rough coordinate is scanned through this many points, as its hills depend on the others. Guessed.
    /// </summary>
    private const int RoughRounds = 4;

    /// <summary>New basins are still appearing if this share of climbs found one that no other did. Guessed.</summary>
    private const double MaxSingletonShare = 0.1;

    /// <summary>The solves after which new basins no longer prolong the search, unless they matter. Guessed.</summary>
    private const long CuriousSolves = 40_000;

    /// <summary>The solves after which no round begins. Guessed.</summary>
    private const long MaxSolves = 250_000;

    /// <summary>A climb's end is compared with this many of the nearest peaks. Guessed.</summary>
    private const int Neighbours = 2;

    private const int MaxPeaks = 256;

    /// <summary>Peaks are weighed this many at a time, best first, so that they can rule out the rest.</summary>
    private const int WeighedAtOnce = 8;

    private readonly Trail draws;
    private readonly WorkerPool workers;
    private readonly Workspace[] workspaces;
    private readonly RandomStream random;
    private readonly PriorShape prior;
    private readonly int dimension;
    private readonly int highestDraw;
    private SearchState state;

    /// <param name="draws">Draws of the posterior as the chains know it.</param>
    public SearchRound(SearchState state, Trail draws, long seed, WorkerPool workers, Workspace[] workspaces)
    {
        this.state = state;
        this.draws = draws;
        this.workers = workers;
        this.workspaces = workspaces;
        dimension = workspaces[0].Target.Dimension;
        random = new(seed, long.MaxValue - state.Solves);
        prior = new(workspaces[0].Target, random);
        highestDraw = Enumerable.Range(0, draws.Count).MaxBy(i => draws[i].LogDensity(1));
    }

    /// <summary>Nearly all draws of a normal hill lie within this much log density of its top.</summary>
    private double TypicalDrop => (dimension / 2.0) + Math.Sqrt(2.0 * dimension);

    /// <summary>Climbs are cheap in few dimensions, so more are made there. Guessed.</summary>
    private int FirstClimbs => Math.Clamp(120 / dimension, 12, 36);

    private double[] HighestDraw => draws[highestDraw].Point.ToArray();

    /// <param name="climbsFromPrior">False if the chains have each made such a climb already.</param>
    public SearchState Run(bool climbsFromPrior)
    {
        var heavyBefore = state.HeavyPeaks();
        var isThorough = climbsFromPrior || dimension <= ManyDimensions;
        if (climbsFromPrior && (state.Rounds == 0 || AreBasinsAppearing()))
        {
            ClimbFrom(Math.Clamp(state.Climbs, FirstClimbs, MaxClimbsPerRound), Start);
        }

        Scan(climbsAll: isThorough);
        Weigh();
        if (HasFoundMode(heavyBefore))
        {
            state = state with { ClimbsAtLastFind = state.Climbs };
        }

        state = state with { Rounds = state.Rounds + 1 };
        var isRough = state.RoughCoordinates.Length > 0 && state.Rounds < RoughRounds;
        var goesOn = climbsFromPrior ? isRough || AreBasinsAppearing() || HasRisenSinceScan() : isThorough && isRough;
        return state with { IsDone = !goesOn || state.Solves >= MaxSolves };
    }

    /// <summary>Follows up a good point that another method found.</summary>
    public SearchState Follow(double[] point)
    {
        var isWorthClimbing = Jobs(1, (_, landscape, _) =>
        {
            var height = landscape.Heights(point)[0];
            var highest = draws[highestDraw].LogDensity(1);
            return double.IsFinite(height)
                && (
                    dimension <= ManyDimensions
                    || height > highest + (2 * TypicalDrop)
                    || !landscape.Joins(point, HighestDraw, Math.Min(height, highest))
                );
        })[0];
        ClimbFromPoints(isWorthClimbing ? [point] : []);
        Weigh();
        return state;
    }

    public SearchState Reweigh(Peak[] peaks)
    {
        var reweighed = Jobs(peaks.Length, (job, landscape, own) =>
            new PeakWeigher(landscape, own).Reweigh(peaks[job])
        );
        Peak Latest(Peak peak) => Array.IndexOf(peaks, peak) is >= 0 and var job ? reweighed[job] : peak;
        state = state with { Peaks = Array.ConvertAll(state.Peaks, Latest) };
        return state;
    }

    /// <summary>
    /// A curved ridge yields any number of peaks, which are no news. A new one counts if the draws lack it, also when
    /// it is weighed again, or if there are gaps between the modes.
    /// </summary>
    private bool HasFoundMode(Peak[] heavyBefore)
    {
        bool IsNew(Peak peak) => !heavyBefore.Any(known => known.Holds(peak.Point));
        ModeCensus Census() => new(state, draws, effective: draws.Count);
        var census = Census();
        if (Array.FindAll(census.Doubted, IsNew) is { Length: > 0 } lacking)
        {
            Reweigh(lacking);
            census = Census();
        }

        return census.Doubted.Any(IsNew)
            || (census.Peaks.Any(peak => IsNew(peak) && StandsAlone(peak, census.Peaks)) && census.HasSeparateModes);
    }

    private bool StandsAlone(Peak peak, Peak[] all) =>
        !Enumerable
            .Range(0, draws.Count)
            .Where(i => peak.Holds(draws[i].Point))
            .Any(i => Array.Exists(all, other => other != peak && other.Holds(draws[i].Point)));

    private bool AreBasinsAppearing()
    {
        var singletons = state.Peaks.Count(peak => peak.Arrivals == 1);
        var isRugged = singletons > MaxSingletonShare * state.Climbs && state.Solves < CuriousSolves;
        return isRugged || state.Climbs < 2 * state.ClimbsAtLastFind;
    }

    private bool HasRisenSinceScan() => state.Peaks is [var top, ..] && top.Height > state.ScannedHeight + TypicalDrop;

    private double[] Start(int job, Landscape landscape, RandomStream own)
    {
        if (job % 3 > 0)
        {
            return prior.Start(job % 3 == 1 ? 1 : Stretch, HighestDraw, landscape, own);
        }

        double Isolation(int draw) =>
            state.Peaks.Select(peak => prior.Distance(draws[draw].Point, peak.Point)).DefaultIfEmpty().Min();
        var chosen = Enumerable.Range(0, DrawsCompared).Select(_ => own.Next(draws.Count)).MaxBy(Isolation);
        return job == 0 && state.Peaks.Length == 0 ? HighestDraw : draws[chosen].Point.ToArray();
    }

    /// <summary>Scans every coordinate through a new top, and otherwise the rough ones through some draw.</summary>
    private void Scan(bool climbsAll)
    {
        var isNewTop = state.Rounds == 0 || HasRisenSinceScan();
        var top = state.Peaks.FirstOrDefault();
        var height = top?.Height ?? draws[highestDraw].LogDensity(1);
        var from = isNewTop ? top?.Point ?? HighestDraw : OtherBase();
        var rough = state.Rounds < RoughRounds ? state.RoughCoordinates : [];
        int[] coordinates = isNewTop ? [.. Enumerable.Range(0, dimension)] : rough;
        var grid = dimension <= ManyDimensions ? FineGrid : CoarseGrid;
        var before = state.Solves;
        var scans = Jobs(coordinates.Length, (job, landscape, own) =>
            CoordinateScan.Of(from, coordinates[job], grid, prior, landscape, own)
        );
        state = state with
        {
            ScanPoints = state.ScanPoints + state.Solves - before,
            ScannedHeight = isNewTop ? height : state.ScannedHeight,
            RoughCoordinates = [.. state.RoughCoordinates.Union(coordinates.Where((_, job) => scans[job].IsRough))],
        };
        var hills = scans.SelectMany(scan => scan.Hills).OrderByDescending(hill => hill.Height);
        var chosen = climbsAll
            ? hills.Take(MaxHills)
            : hills.Where(hill => hill.Height > height - PromisingDrop).Take(MaxPromisingHills);
        ClimbFromPoints([.. chosen.Select(hill => hill.Point)]);
    }

    /// <summary>
    /// One of the better peaks, or else a draw: each holds the other coordinates at values that suit some hill.
    /// </summary>
    private double[] OtherBase() =>
        state.Peaks.ElementAtOrDefault(state.Rounds)?.Point ?? draws[random.Next(draws.Count)].Point.ToArray();

    /// <summary>The draws' own peak must be known too, if others are to be weighed against it.</summary>
    private void ClimbFromPoints(double[][] points)
    {
        double[][] starts = points.Length > 0 && state.Peaks.Length == 0 ? [HighestDraw, .. points] : points;
        ClimbFrom(starts.Length, (job, _, _) => starts[job]);
    }

    private void ClimbFrom(int count, Func<int, Landscape, RandomStream, double[]> startOf)
    {
        var ends = Jobs(count, (job, landscape, own) =>
            Climb.From(startOf(job, landscape, own), landscape, prior.Scales, workers.Cancellation)
        );
        var peaks = Jobs(1, (_, landscape, _) => Merge(ends, landscape))[0];
        state = state with { Peaks = peaks, Climbs = state.Climbs + count };
    }

    /// <summary>The known peaks and the new ends, with each hill once.</summary>
    private Peak[] Merge(Peak[] ends, Landscape landscape)
    {
        List<Peak> peaks = [.. state.Peaks];
        var top = ends.Concat(peaks).Select(peak => peak.Height).DefaultIfEmpty().Max();
        foreach (var end in ends.OrderByDescending(end => end.Height))
        {
            // A valley at a height that the chains often visit separates nothing.
            bool IsSame(Peak peak) =>
                landscape.Joins(end.Point, peak.Point, Math.Min(Math.Min(end.Height, peak.Height), top - TypicalDrop));
            var same = peaks
                .OrderBy(peak => prior.Distance(end.Point, peak.Point))
                .Take(Neighbours)
                .FirstOrDefault(IsSame);
            if (same is null)
            {
                peaks.Add(end);
                continue;
            }

            var better = end.Height > same.Height + 1 ? end : same;
            peaks[peaks.IndexOf(same)] = better with { Arrivals = same.Arrivals + end.Arrivals };
        }

        return [.. peaks.OrderByDescending(peak => peak.Height).Take(MaxPeaks)];
    }

    /// <summary>Weighs the peaks that may matter, unless there is only one and the chains are on it.</summary>
    private void Weigh()
    {
        // A hill's mass is at most its likelihood times the whole of the prior.
        Peak[] Plausible()
        {
            var least = state.LogMass + Math.Log(SearchState.MinWeight);
            return [.. state.Peaks.Where(peak => !peak.IsWeighed && peak.LogLikelihood > least)];
        }

        if (!state.Peaks.Any(peak => peak.IsWeighed) && Plausible() is [var only] && HasChains(only))
        {
            return;
        }

        while (Plausible() is { Length: > 0 } waiting)
        {
            var weighed = Jobs(Math.Min(waiting.Length, WeighedAtOnce), (job, landscape, own) =>
                new PeakWeigher(landscape, own).Weigh(waiting[job])
            );
            List<Peak> peaks = [.. state.Peaks];
            foreach (var (job, peak) in weighed.Index())
            {
                // The mass of a peak within a higher one's ellipsoid has been counted.
                var isCounted = peaks.Exists(other =>
                    other.IsWeighed && other.Height >= peak.Height && other.Holds(peak.Point)
                );
                peaks[peaks.IndexOf(waiting[job])] = isCounted ? peak with { LogMass = double.NegativeInfinity } : peak;
            }

            state = state with { Peaks = [.. peaks] };
        }
    }

    private bool HasChains(Peak peak) =>
        Jobs(1, (_, landscape, _) =>
            landscape.Joins(
                peak.Point,
                HighestDraw,
                Math.Min(peak.Height - TypicalDrop, draws[highestDraw].LogDensity(1))
            )
            && draws[highestDraw].LogDensity(1) > peak.Height - TypicalDrop
        )[0];

    /// <summary>Runs jobs on the threads, each with a random stream of its own, and counts their solves.</summary>
    private T[] Jobs<T>(int count, Func<int, Landscape, RandomStream, T> work)
    {
        var results = new T[count];
        var seed = random.NextInt64();
        var solves = 0L;
        workers.For(count, (worker, job) =>
        {
            var landscape = new Landscape(workspaces[worker]);
            results[job] = work(job, landscape, new(seed, job));
            Interlocked.Add(ref solves, landscape.Solves);
        });
        state = state with { Solves = state.Solves + solves };
        return results;
    }
}
