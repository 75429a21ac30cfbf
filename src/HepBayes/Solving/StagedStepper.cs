using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Lanes.Loops;
using HepBayes.Symbolic;

namespace HepBayes.Solving;

/// <summary>
/// Takes the steps of <see cref="DormandPrince"/> for a model with many states. The rates are compiled once and run at
/// each stage, and everything else that is done for each state is a loop.
/// </summary>
internal sealed class StagedStepper
{
    /// <summary>From this many states and integrals on, a single solve is quickest in one lane and in stages.</summary>
    public const int ManyStates = 48;

    /// <summary>About how many nodes a step has for each state, beside its rates.</summary>
    private const int NodesPerState = 70;

    private readonly Slots y,
        next,
        accepted,
        stageTime,
        stageTimes;

    /// <summary>For each stage the rates, then the guards of the switches on states.</summary>
    private readonly Slots[] slopes;
    private readonly LaneProgram plan,
        control;
    private readonly RolledProgram rates,
        addSquares;
    private readonly Loop[] toStage,
        keep;
    private readonly Loop squareErrors;
    private readonly Loop? raiseFloors;
    private readonly bool reusesLastSlope;

    public StagedStepper(Equations equations, SolverSlots slots, DormandPrince method)
    {
        var layout = slots.Layout;
        var (size, end, middle, error) = (layout.Take(), layout.Take(), layout.Take(), layout.Take());
        accepted = layout.Take();
        (stageTime, stageTimes) = (layout.Take(), layout.Take(DormandPrince.StageTimes.Length));
        (y, next) = (slots.Y, layout.Take(slots.Y.Count));

        // Between stops, only a condition on time can make the rates jump.
        reusesLastSlope = !equations.Rates.Nodes(e => !e.Has(Uses.Column)).Contains(SwitchTimes.Middle);
        var outputs = y.Count + equations.StateSwitches.Count;
        slopes = [.. DormandPrince.ErrorWeights.Select(_ => layout.Take(outputs))];

        var planned = method.Plan();
        plan = new(
            layout,
            [
                size.Set(planned.Size),
                end.Set(planned.End),
                middle.Set(method.TimeAt(0.5, planned.Size)),
                .. stageTimes.Set(DormandPrince.StageTimes.Select(share => method.TimeAt(share, planned.Size))),
            ]
        );
        rates = RolledProgram.Of(layout, slopes[0], method.RatesAndGuards(next.All(), stageTime, middle));

        int[][] k = [.. slopes.Select(slope => slope.Positions()[..y.Count])];
        toStage =
        [
            .. DormandPrince.Tableau.Select(weights =>
                Loop.ForEach(layout, next, [y.Positions(), .. k], x => x[0] + (size * Weighted(weights, x[1..])))
            ),
        ];

        Expr absolute = slots.AbsoluteTolerance;
        if (method.FloorsMayRise)
        {
            int[] risen = [.. equations.RisenFloors.Select(floor => layout.SlotOf(floor))];
            int[][] lists = [slots.Floors.Positions(), y.Positions()[..risen.Length], risen];
            raiseFloors = Loop.ForEach(layout, slots.Floors, lists, x => ErrorFloor.Next(x[0], x[1], absolute, x[2]));
        }

        var squares = layout.Take(y.Count);
        int[] floors =
        [
            .. slots.Floors.Positions(),
            .. equations.Integrands.Select(_ => slots.AbsoluteTolerance.First),
        ];
        squareErrors = Loop.ForEach(layout, squares, [floors, y.Positions(), next.Positions(), .. k], x =>
            Expr.Pow(method.ErrorScale(size, x[0], x[1], x[2]) * Weighted(DormandPrince.ErrorWeights, x[3..]), 2)
        );
        addSquares = RolledProgram.Of(layout, error, [Expr.Sum(squares.All())]);

        var attempt = new DormandPrince.Attempt(
            [],
            [],
            method.SquaredError(error, next.All()),
            DormandPrince.NearsThreshold([
                .. slopes.Select(slope =>
                    (slope with { First = slope.First + y.Count, Count = outputs - y.Count }).All()
                ),
            ]),
            []
        );
        var (assignments, continues) = method.Control(size, end, attempt);
        control = new(layout, [.. assignments, accepted.Set(method.Accepts(attempt))], continues);
        keep = reusesLastSlope ? [IfAccepted(next, y), IfAccepted(slopes[^1], slopes[0])] : [IfAccepted(next, y)];

        Loop IfAccepted(Slots from, Slots to) =>
            Loop.ForEach(layout, to, [from.Positions(), to.Positions()], x => Expr.If(accepted, x[0], x[1]));
    }

    /// <summary>Whether stages beat a whole step in one program. Delay equations have a stepper of their own.</summary>
    public static bool Suits(Equations equations, LaneLayout layout) =>
        equations.Lags.Length == 0
        && equations.Rates.Length >= ManyStates
        && (DormandPrince.Tableau.Length * equations.Rates.Nodes().Count) + (NodesPerState * equations.Rates.Length)
            > layout.LongProgram;

    /// <summary>
    /// Steps every lane to its stop, or until it runs out of steps. Returns the steps of the slowest.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public int Advance(LaneBuffer buffer)
    {
        for (var steps = 1; ; steps++)
        {
            plan.Run(buffer);
            if (steps == 1 || !reusesLastSlope)
            {
                buffer.Span(y).CopyTo(buffer.Span(next));
                ReadRates(buffer, 0);
            }

            for (var stage = 1; stage < slopes.Length; stage++)
            {
                toStage[stage - 1].Run(buffer);
                ReadRates(buffer, stage);
            }

            raiseFloors?.Run(buffer);
            squareErrors.Run(buffer);
            addSquares.Run(buffer);
            var continues = control.Run(buffer) != 0;
            Keep(buffer);
            if (!continues)
            {
                return steps;
            }
        }
    }

    private static Expr Weighted(double[] weights, Expr[] values) => Expr.Sum(weights.Zip(values, (w, x) => w * x));

    /// <summary>Moves the lanes whose step was accepted to its end. If all were, that is a plain copy.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void Keep(LaneBuffer buffer)
    {
        if (buffer.Span(accepted).Contains(0))
        {
            foreach (var loop in keep)
            {
                loop.Run(buffer);
            }
        }
        else
        {
            buffer.Span(next).CopyTo(buffer.Span(y));
            buffer.Span(slopes[^1]).CopyTo(buffer.Span(slopes[0]));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private void ReadRates(LaneBuffer buffer, int stage)
    {
        buffer.Copy(stageTimes.First + Math.Min(stage, stageTimes.Count - 1), stageTime.First);
        rates.Run(buffer, slopes[stage].First - slopes[0].First);
    }
}
