using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving.Gradients;

/// <summary>
/// An adaptive Runge-Kutta step that writes to a tape what its adjoint needs: its beginning, its size, and the states
/// at each stage. A step that is not taken has a size of zero, which the way back passes through.
/// </summary>
internal sealed class TapedStep
{
    /// <summary>The slots on the tape before the stages' states.</summary>
    public const int Header = 2;

    private readonly StageRates stage;
    private readonly Slots y,
        error;
    private readonly bool knowsFirstRates;
    private readonly LaneProgram plan,
        rates,
        commit;

    /// <summary>For each stage after the first, the program that sets its states and its time.</summary>
    private readonly LaneProgram[] reach;

    /// <param name="control">Chooses the steps and judges their errors.</param>
    public TapedStep(Tableau tableau, StageRates stage, SolverSlots slots, DormandPrince control)
    {
        var (layout, states) = (slots.Layout, stage.States.Count);
        this.stage = stage;
        y = new(slots.Y.First, states);
        error = layout.Take();
        knowsFirstRates = control.FirstSlope is not null;
        var (end, latest) = (layout.Take(), layout.Take(slots.Y.Count));
        rates = new(layout, latest.Set(stage.Rates));

        var planned = control.Plan();
        plan = new(
            layout,
            [
                stage.Begin.Set(slots.Time),
                stage.Size.Set(planned.Size),
                end.Set(planned.End),
                stage.SetTime(slots.Time),
                .. stage.SetStep(slots.Time, planned.Size),
            ]
        );

        // Each program puts by the rates of the stage before it, which it has just read.
        List<Expr[]> slopes = [];
        reach = new LaneProgram[tableau.Stages];
        for (var i = 0; i < reach.Length; i++)
        {
            var known = i == 0 ? control.FirstSlope : null;
            var kept = known ?? layout.Take(latest.Count);
            var values = Reached(slots.Y, tableau.Rows[i], [.. slopes, (known ?? latest).All()]);
            reach[i] = new(
                layout,
                [
                    .. stage.States.Set(values[..states]),
                    .. known is null ? kept.Set(latest.All()) : [],
                    stage.SetTime(stage.Begin + (tableau.TimeOf(i + 1) * (Expr)stage.Size)),
                ]
            );
            slopes.Add(kept.All());
        }

        Expr[] next = [.. stage.States.All(), .. Reached(slots.Y, tableau.Rows[^1], slopes)[states..]];
        var squaredError = control.SquaredError(stage.Size, next, tableau.ErrorWeights, [.. slopes, latest.All()]);
        var attempt = new DormandPrince.Attempt(next, latest.All(), squaredError, NearsThreshold: Zero, []);
        var (assignments, continues) = control.Commit(stage.Size, end, attempt);
        var taken = If(control.Accepts(attempt), stage.Size, 0);
        commit = new(layout, [.. assignments, stage.Size.Set(taken), error.Set(squaredError)], continues);
    }

    /// <summary>How many slots a step puts on the tape.</summary>
    public int TapedSlots => Header + (reach.Length * y.Count);

    /// <summary>Tries a step in every lane. Returns whether any lane has further to go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Take(LaneBuffer buffer, Span<double> tape)
    {
        var stages = tape[(Header * buffer.Lanes)..];
        var length = y.Count * buffer.Lanes;
        plan.Run(buffer);
        buffer.Span(y).CopyTo(stages);
        if (!knowsFirstRates)
        {
            buffer.Span(y).CopyTo(buffer.Span(stage.States));
            rates.Run(buffer);
        }

        for (var i = 1; i <= reach.Length; i++)
        {
            reach[i - 1].Run(buffer);
            rates.Run(buffer);
            if (i < reach.Length)
            {
                buffer.Span(stage.States).CopyTo(stages[(i * length)..]);
            }
        }

        var continues = commit.Run(buffer) != 0;
        for (var lane = 0; lane < buffer.Lanes; lane++)
        {
            tape[lane] = buffer[stage.Begin.First, lane];
            tape[buffer.Lanes + lane] = buffer[stage.Size.First, lane];

            // Zero times an overflow is not zero, so such a step's later stages are replaced by its first.
            for (
                var at = length + lane;
                !double.IsFinite(buffer[error.First, lane]) && at < stages.Length;
                at += buffer.Lanes
            )
            {
                stages[at] = stages[at - length];
            }
        }

        return continues;
    }

    private Expr[] Reached(Slots from, double[] weights, IReadOnlyList<Expr[]> slopes) =>
        [.. from.All().Select((value, i) => value + (stage.Size * Sum(weights.Select((w, j) => w * slopes[j][i]))))];
}
