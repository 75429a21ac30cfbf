namespace HepBayes.Reproduction.Seasons;

/// <summary>A weight on one entry of a path, which is counted from the period's start, for one term.</summary>
internal readonly record struct PastShare(int At, int Term, double Weight);

/// <summary>The number in a fixed stay at the end of a step, as a sum over the past.</summary>
internal sealed record Recount(int Step, int State, PastShare[] Shares)
{
    /// <param name="origin">Where the period starts in the path.</param>
    /// <param name="weights">A factor for each of the system's terms.</param>
    public double From(double[] path, int origin, double[] weights)
    {
        double count = 0;
        foreach (var (at, term, weight) in Shares)
        {
            count += weights[term] * weight * path[origin + at];
        }

        return count;
    }
}

/// <summary>
/// Counts a fixed stay afresh from its past. Its equation keeps any surplus that is put into it, but for the losses. So
/// an error made at a season's peak would swamp the trough, and would look like a Floquet multiplier near 1.
/// </summary>
internal sealed class StayCounter
{
    /// <summary>Well above the error of a mean over the period, and too small to matter to R0.</summary>
    private const double Tolerance = 1e-6;

    private readonly SeasonGrid grid;
    private readonly double[] coefficients;
    private readonly int stride;
    private readonly int stateCount;
    private readonly int state;
    private readonly List<Movement> movements;
    private readonly List<int> losses;
    private readonly double loss;

    /// <param name="states">Those that a path holds at each point, among them the stay.</param>
    /// <param name="coefficients">The system's, for every stage of every step.</param>
    public StayCounter(
        PeriodicSystem system,
        int stay,
        int[] states,
        double[] delays,
        SeasonGrid grid,
        double[] coefficients
    )
    {
        this.grid = grid;
        this.coefficients = coefficients;
        stride = system.Coefficients.OutputCount;
        stateCount = states.Length;
        state = Array.IndexOf(states, stay);
        var row = system.Terms.Index().Where(t => t.Item.Row == stay && states.Contains(t.Item.Column)).ToList();
        losses =
        [
            .. row.Where(t => t.Item is { Delay: < 0, Route: null } && t.Item.Column == stay).Select(t => t.Index),
        ];
        loss = LossIn(0);
        movements =
        [
            .. from t in row
            where !losses.Contains(t.Index)
            let delay = t.Item.Delay < 0 ? 0 : delays[t.Item.Delay]
            select new Movement(t.Index, Array.IndexOf(states, t.Item.Column), t.Item.Route, delay),
        ];
    }

    /// <summary>Two in each length of stay. None unless the losses are steady and all who survive them leave.</summary>
    public IEnumerable<Recount> Recounts()
    {
        var lagged = movements.FindAll(movement => movement.Delay > grid.NegligibleDelay);
        if (lagged.Count == 0 || !IsExact())
        {
            yield break;
        }

        var due = 0.0;
        for (var step = 0; step < grid.Steps; step++)
        {
            if (grid.Time(step + 1) >= due)
            {
                yield return new(step, state, [.. lagged.SelectMany(movement => StillToLeave(movement, step + 1))]);
                due = grid.Time(step + 1) + (lagged.Max(movement => movement.Delay) / 2);
            }
        }
    }

    private double LossIn(int step) => -losses.Sum(term => Coefficient(term, step, 0));

    private bool IsExact()
    {
        var steps = Enumerable.Range(0, grid.Steps);
        double Total(Movement movement) =>
            Math.Exp(loss * movement.Delay) * steps.Sum(step => Integral(movement.Term, step));
        return steps.All(step => Math.Abs(LossIn(step) - loss) * grid.Period < Tolerance)
            && movements
                .GroupBy(movement => (movement.Column, movement.Route), Total)
                .All(totals => Math.Abs(totals.Sum()) <= Tolerance * totals.Sum(Math.Abs));
    }

    /// <summary>What a lagged term will yet take out of the state after a point, by Simpson's rule.</summary>
    private IEnumerable<PastShare> StillToLeave(Movement movement, int from)
    {
        Dictionary<int, double> byPoint = [];
        var end = grid.Time(from) + movement.Delay;
        for (var point = from; grid.Time(point) < end; point++)
        {
            var step = point % grid.Steps;
            var covered = Math.Min(1, (end - grid.Time(point)) / grid.Length(step));
            foreach (var (x, simpson) in new[] { (0, 1), (covered / 2, 4), (covered, 1) })
            {
                var time = grid.Time(point) + (x * grid.Length(step));
                var leaving = -Coefficient(movement.Term, step, x) * Math.Exp(loss * (time - grid.Time(from)));
                var weight = leaving * simpson * covered * grid.Length(step) / 6;
                var (first, w0, w1, w2, w3) = grid.Around(time - movement.Delay, from);
                foreach (var (offset, share) in new[] { w0, w1, w2, w3 }.Index())
                {
                    byPoint[first + offset] = byPoint.GetValueOrDefault(first + offset) + (weight * share);
                }
            }
        }

        return byPoint.Select(pair => new PastShare(
            (pair.Key * stateCount) + movement.Column,
            movement.Term,
            pair.Value
        ));
    }

    private double Integral(int term, int step) =>
        grid.Length(step)
        * (Coefficient(term, step, 0) + (4 * Coefficient(term, step, 0.5)) + Coefficient(term, step, 1))
        / 6;

    /// <summary>A coefficient at a share of a step, on the parabola through the step's three stages.</summary>
    private double Coefficient(int term, int step, double x)
    {
        double At(int stage) => coefficients[(((3 * step) + stage) * stride) + term];
        return (At(0) * (1 - x) * (1 - (2 * x))) + (At(1) * 4 * x * (1 - x)) + (At(2) * x * ((2 * x) - 1));
    }

    /// <summary>A term by which people enter the stay, or with a longer delay leave it.</summary>
    private sealed record Movement(int Term, int Column, string? Route, double Delay);
}
