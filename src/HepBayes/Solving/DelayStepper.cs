using System.Numerics;
using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving;

/// <summary>
/// Steps delay equations in lanes. Between planning a step and trying it, each lane looks up its own past. A step
/// longer than a delay needs its own interpolant, so it is repeated until the lagged values settle (as in Shampine and
/// Thompson's dde23).
/// </summary>
internal sealed class DelayStepper
{
    private const int MaxRepeats = 14;

    private readonly Equations equations;
    private readonly SolverSlots slots;
    private readonly int[] lagFloors;
    private readonly Slots size,
        error,
        interpolants,
        lagValues;
    private readonly LaneProgram plan,
        attempt,
        commit;

    public DelayStepper(Equations equations, SolverSlots slots, DormandPrince method)
    {
        (this.equations, this.slots, lagValues) = (equations, slots, method.LagValues);
        var layout = slots.Layout;
        (size, error, interpolants) = (
            layout.Take(),
            layout.Take(),
            layout.Take(History.Coefficients * equations.LaggedStates.Length)
        );
        var (end, next, lastSlope) = (layout.Take(), layout.Take(slots.Y.Count), layout.Take(slots.Y.Count));

        var nearsThreshold = equations.StateSwitches.Count > 0 ? layout.Take() : null;
        lagFloors = [.. equations.Lags.Select(lag => slots.Floors.First + equations.Record.PositionOf(lag.A))];

        var planned = method.Plan();
        plan = new(layout, [size.Set(planned.Size), end.Set(planned.End)], method.IsActive);
        var tried = method.Try(size);
        attempt = new(
            layout,
            [
                .. next.Set(tried.Next),
                .. lastSlope.Set(tried.LastSlope),
                error.Set(tried.SquaredError),
                .. nearsThreshold?.Set([tried.NearsThreshold]) ?? [],
                .. interpolants.Set(tried.Interpolants),
            ]
        );
        var stored = new DormandPrince.Attempt(next.All(), lastSlope.All(), error, nearsThreshold?[0] ?? 0, []);
        commit = new(layout, method.Commit(size, end, stored).Assignments);
    }

    /// <summary>
    /// Steps every lane to its stop, or until it runs out of steps. Returns the steps of the slowest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Advance(LaneBuffer buffer, History[] histories, Span<double> scratch)
    {
        var steps = 0;
        for (var active = plan.Run(buffer); active != 0; active = plan.Run(buffer))
        {
            uint unsettled = 0;
            for (var lanes = active; lanes != 0; lanes &= lanes - 1)
            {
                var lane = BitOperations.TrailingZeroCount(lanes);
                HoldSteady(buffer, lane, histories[lane]);
                LookUp(buffer, lane, histories[lane], scratch);
                unsettled |= buffer[size.First, lane] > histories[lane].ShortestDelay * (1 + 1e-9) ? 1u << lane : 0;
            }

            attempt.Run(buffer);
            for (var repeat = 0; unsettled != 0 && repeat < MaxRepeats; repeat++)
            {
                for (var lanes = unsettled; lanes != 0; lanes &= lanes - 1)
                {
                    var lane = BitOperations.TrailingZeroCount(lanes);
                    Record(buffer, lane, histories[lane]);
                    unsettled &= LookUp(buffer, lane, histories[lane], scratch) ? ~(1u << lane) : ~0u;
                }

                attempt.Run(buffer);
            }

            for (var lanes = active; lanes != 0; lanes &= lanes - 1)
            {
                var lane = BitOperations.TrailingZeroCount(lanes);
                if ((unsettled & (1u << lane)) != 0)
                {
                    buffer[error.First, lane] = 100;
                }
                else if (buffer[error.First, lane] <= 1)
                {
                    Record(buffer, lane, histories[lane]);
                    histories[lane].Keep();
                }
            }

            commit.Run(buffer);
            steps++;
        }

        return steps;
    }

    /// <summary>The first guess at the step's own interpolant: the states stay where they are.</summary>
    private void HoldSteady(LaneBuffer buffer, int lane, History history)
    {
        var coefficients = history.Open(buffer[slots.Time.First, lane], buffer[size.First, lane]);
        coefficients.Clear();
        for (var i = 0; i < equations.LaggedStates.Length; i++)
        {
            coefficients[i * History.Coefficients] = buffer[slots.Y.First + equations.LaggedStates[i], lane];
        }
    }

    private void Record(LaneBuffer buffer, int lane, History history)
    {
        var coefficients = history.Open(buffer[slots.Time.First, lane], buffer[size.First, lane]);
        for (var i = 0; i < coefficients.Length; i++)
        {
            coefficients[i] = buffer[interpolants.First + i, lane];
        }
    }

    /// <summary>
    /// Fills a lane's lagged values for every stage, and says whether they were already within tolerance.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool LookUp(LaneBuffer buffer, int lane, History history, Span<double> values)
    {
        var (slot, settled) = (lagValues.First, true);
        foreach (var fraction in DormandPrince.StageTimes)
        {
            history.Read(
                buffer[slots.Time.First, lane] + (fraction * buffer[size.First, lane]),
                values,
                inOpenStep: true,
                towards: buffer[slots.Time.First, lane] + (0.5 * buffer[size.First, lane])
            );
            for (var i = 0; i < values.Length; i++)
            {
                var value = values[i];
                settled &=
                    Math.Abs(value - buffer[slot, lane])
                    <= buffer[lagFloors[i], lane] + (equations.Tolerance * Math.Abs(value));
                buffer[slot++, lane] = value;
            }
        }

        return settled;
    }
}
