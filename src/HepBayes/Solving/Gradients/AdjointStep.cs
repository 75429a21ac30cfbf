using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Lanes.Loops;
using HepBayes.Solving.Stages;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving.Gradients;

/// <summary>
/// The discrete adjoint of a <see cref="StagedStepper"/> (Hager 2000). For a step y' = y + h Σ b_i f(Y_i) with
/// the stages Y_i = y + h Σ a_ij f(Y_j), and the slopes λ by y', these are undone from last to first:
/// <code>
/// w_i = h (b_i λ + Σ a_ji v_j),   v_i = (∂f/∂Y_i)ᵀ w_i,   and then λ becomes λ + Σ v_i.
/// </code>
/// The step's size counts as a constant.
/// </summary>
internal sealed class AdjointStep
{
    /// <summary>The share of the span by which a time lies safely before a switch.</summary>
    private const double JustBefore = 1e-10;

    private readonly StageRates stage;
    private readonly LaneProgram begin,
        undoStage,
        finish;

    /// <summary>For each stage, the sweep that sets its states, its time and its w.</summary>
    private readonly Sweep[] weigh;
    private readonly Sweep addStages;

    /// <param name="perSolve">The sums of slopes by what depends only on the inputs.</param>
    public AdjointStep(
        Tableau tableau,
        StagedStepper stepper,
        Equations equations,
        SolverSlots slots,
        SlopeSums perSolve
    )
    {
        stage = stepper.Stage;
        var (layout, states, tape) = (slots.Layout, stage.States.Count, stepper.Tape!);
        Slopes = layout.Take(slots.Y.Count);
        var (weights, latest) = (layout.Take(slots.Y.Count), layout.Take(states));

        var perStep = new SlopeSums(layout, stage.StepSlots.ToHashSet().Contains);
        var (ofSolve, ofStep) = (perSolve.UsedBy(stage.Rates), perStep.UsedBy(stage.Rates));
        var slopes = stage.Rates.Pullback(weights.All(), [.. stage.States.All(), .. ofSolve, .. ofStep]);
        undoStage = new(
            layout,
            [
                .. latest.Set(slopes[..states]),
                .. perSolve.Add(ofSolve, slopes[states..]),
                .. perStep.Add(ofStep, slopes[(states + ofSolve.Length)..]),
            ],
            isHot: true
        );

        // Each sweep puts by the v of the stage after it, which it has just read. No rate depends on an integral, so
        // only the states have slopes from the later stages.
        Slots[] kept = [.. Enumerable.Range(0, tableau.Stages).Select(i => i == 0 ? latest : layout.Take(states))];
        weigh = new Sweep[tableau.Stages];
        for (var i = 0; i < weigh.Length; i++)
        {
            var own = tableau.Rows[^1][i] * Slopes[0];
            var later = Enumerable
                .Range(i + 1, tableau.Stages - 1 - i)
                .Select(j => tableau.Rows[j - 1][i] * (j == i + 1 ? latest : kept[j])[0]);
            Assignment[] ofStates =
            [
                stage.States.Set(tape.Stage(i)),
                weights.Set(stage.Size * Sum(later.Prepend(own))),
                .. i + 1 < weigh.Length ? [kept[i + 1].Set(latest)] : Array.Empty<Assignment>(),
            ];
            weigh[i] = new(
                layout,
                [Slopes, tape.Stage(i), .. kept],
                new(0, states, ofStates),
                new(states, slots.Y.Count - states, [weights.Set(stage.Size * own)]),
                stage.SetTime(tableau.TimeOf(i))
            );
        }

        begin = new(layout, [.. stage.SetStep(stage.Begin, stage.Size), .. perStep.Clear()]);
        addStages = new(
            layout,
            [Slopes, .. kept],
            new SweepPart(0, states, [Slopes.Set(Slopes + Sum(kept.Select(v => v[0])))])
        );
        var stepValues = stage.StepValues(stage.Begin, stage.Size);
        var stepUses = perSolve.UsedBy(stepValues);
        var stepSlopes = stepValues.Pullback([.. stage.StepSlots.Select(perStep.Of)], stepUses, weightsMayBeZero: true);
        Expr[] switches = [.. slots.Switches.All().Where((_, i) => !equations.Switches[i].IsConstant)];
        finish = new(
            layout,
            [
                .. perSolve.Add(stepUses, stepSlopes),
                .. perSolve.Add(switches, SlopesBySwitches(switches, Slopes.All(), equations.Span)),
            ]
        );
    }

    /// <summary>
    /// The slopes by the states, and then by the integrals, at the time that the way back has reached.
    /// </summary>
    public Slots Slopes { get; }

    /// <summary>Carries <see cref="Slopes"/> from the end of a taped step to its beginning.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public unsafe void Undo(LaneBuffer buffer, LaneBuffer tape)
    {
        buffer.Copy(tape.At(StepTape.Begin), buffer.At(stage.Begin.First));
        buffer.Copy(tape.At(StepTape.Taken), buffer.At(stage.Size.First));
        begin.Run(buffer);
        for (var i = weigh.Length - 1; i >= 0; i--)
        {
            weigh[i].Run(buffer, tape);
            undoStage.Run(buffer);
        }

        addStages.Run(buffer);
        finish.Run(buffer);
    }

    /// <summary>
    /// For a switch at the step's beginning, λ times the rates before it less those after. Zero for others.
    /// </summary>
    private IEnumerable<Expr> SlopesBySwitches(Expr[] switches, Expr[] slopes, double span)
    {
        if (switches.Length == 0)
        {
            return [];
        }

        var (earlier, later) = (stage.AtBegin(-JustBefore * span), stage.AtBegin(0.5 * (Expr)stage.Size));
        var jump = Sum(slopes.Select((slope, k) => slope * (earlier[k] - later[k])));
        return switches.Select(time => If(Equal(time, stage.Begin) & (time > 0) & (stage.Size > Zero), jump, 0));
    }
}
