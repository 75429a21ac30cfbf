using HepBayes.Solving.Lanes;
using HepBayes.Solving.Lanes.Loops;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving.Stages;

/// <summary>
/// The arithmetic that a Runge-Kutta step does for each state, as one sweep after each reading of the rates. In a large
/// model these wait on the cache, so they are arranged to touch few arrays.
/// </summary>
internal sealed class StageSweeps
{
    private readonly Equations equations;
    private readonly SolverSlots slots;
    private readonly StageRates stage;
    private readonly StepTape? tape;

    /// <summary>Each state's floor once it has risen. Null if all have risen at the start.</summary>
    private readonly Slots? risenFloors;
    private readonly Slots[] arrays;

    /// <param name="latest">Where the rates are put.</param>
    /// <param name="accepted">Whether a lane has yet to move to the end of the step before.</param>
    public StageSweeps(
        Tableau tableau,
        Equations equations,
        SolverSlots slots,
        DormandPrince method,
        StageRates stage,
        Slots latest,
        Slots accepted,
        StepTape? tape
    )
    {
        (this.equations, this.slots, this.stage, this.tape) = (equations, slots, stage, tape);
        var (layout, y, rows) = (slots.Layout, slots.Y, tableau.Rows);
        risenFloors = method.FloorsMayRise ? layout.Take(slots.Floors.Count) : null;

        // Rates are kept until they outnumber the sums that are still to be made of them. Those sums then replace them,
        // all but the first rates, which a step that is refused needs again.
        var turn = (rows.Length + 1) / 2;
        Slots[] kept = [.. Enumerable.Range(0, turn + 1).Select(_ => layout.Take(y.Count))];
        arrays = [y, stage.Y, latest, slots.Floors, risenFloors ?? y, .. kept];
        var error = kept[1];
        Slots SumOf(int row) => kept[1 + row - turn];

        var (start, firstRates) = (If(accepted, stage.Y, y), If(accepted, latest, kept[0]));
        Assignment[] move = [y.Set(start), kept[0].Set(firstRates)];
        Settle = new(layout, arrays, new SweepPart(0, y.Count, move));
        ToStage = new Sweep[rows.Length];
        ToStage[0] = Reach(tableau, 1, start + (stage.Size[0] * rows[0][0] * firstRates), move, start);
        for (var i = 1; i < rows.Length; i++)
        {
            Expr[] known = [.. kept.Take(i).Select(rates => rates[0]), latest];

            // A sum goes on from the states of the stage before, which are overwritten anyway, and so need not read y.
            double[] done = [.. rows[i - 1], 0];
            Expr SoFar(int row) =>
                i <= turn
                    ? stage.Y + (stage.Size * Weighted([.. rows[row].Zip(done, (all, past) => all - past)], known))
                    : SumOf(row) + (stage.Size[0] * rows[row][i] * latest);
            var errorSoFar =
                i <= turn ? Weighted(tableau.ErrorWeights, known) : error + (tableau.ErrorWeights[i] * latest[0]);
            var laterRows = Enumerable.Range(i + 1, rows.Length - 1 - i);
            Assignment[] putBy =
                i < turn
                    ? [kept[i].Set(latest)]
                    : [error.Set(errorSoFar), .. laterRows.Select(row => SumOf(row).Set(SoFar(row)))];
            ToStage[i] = Reach(tableau, i + 1, SoFar(i), putBy);
        }

        Expr absolute = slots.AbsoluteTolerance;
        var floor =
            risenFloors is not null ? ErrorFloor.Next(slots.Floors, y, absolute, risenFloors)
            : HaveOneFloor(equations) ? equations.RisenFloors[0]
            : slots.Floors[0];
        var states = slots.Floors.Count;
        Judge = new(
            layout,
            arrays,
            new(0, states, risenFloors is null ? [] : [slots.Floors.Set(floor)], SquaredError(floor))
            {
                IsBackward = true,
            },
            new(states, y.Count - states, [], SquaredError(absolute))
        );

        Expr SquaredError(Expr lowest) =>
            Pow(
                method.ErrorScale(stage.Size, lowest, y, stage.Y) * (error + (tableau.ErrorWeights[^1] * latest[0])),
                2
            );
    }

    /// <summary>
    /// For each stage after the first, the sweep that sets its states and its time. The first does the work of
    /// <see cref="Settle"/> as well.
    /// </summary>
    public Sweep[] ToStage { get; }

    /// <summary>Its sum is that of the squared errors over their tolerances.</summary>
    public Sweep Judge { get; }

    /// <summary>Moves the lanes whose step was accepted to its end.</summary>
    public Sweep Settle { get; }

    /// <summary>What a solve must set before its first step.</summary>
    public IEnumerable<Assignment> Begin() => risenFloors?.Set(equations.RisenFloors.Select(Constant)) ?? [];

    /// <summary>Whether states that start above zero are all sure to have the same floor.</summary>
    private static bool HaveOneFloor(Equations equations) =>
        equations.RisenFloors.Distinct().Count() == 1 && Array.TrueForAll(equations.Initial, value => value.IsConstant);

    private static Expr Weighted(double[] weights, Expr[] values) => Sum(weights.Zip(values, (w, x) => w * x));

    private Sweep Reach(Tableau tableau, int next, Expr reached, Assignment[] putBy, Expr? start = null)
    {
        Assignment[] all = [stage.Y.Set(reached), .. putBy];
        List<Assignment> taped = [];
        if (tape is not null && start is not null)
        {
            taped.Add(tape.Stage(0).Set(start));
        }

        if (tape is not null && next < tableau.Stages)
        {
            taped.Add(tape.Stage(next).Set(reached));
        }

        var onTape = taped.Count > 0 ? stage.States.Count : 0;
        return new(
            slots.Layout,
            arrays,
            stage.SetTime(tableau.TimeOf(next)),
            new(0, onTape, [.. all, .. taped]),
            new(onTape, slots.Y.Count - onTape, all) { IsBackward = next > 1 }
        );
    }
}
