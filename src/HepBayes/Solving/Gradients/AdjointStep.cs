using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving.Gradients;

/// <summary>
/// The discrete adjoint of a <see cref="TapedStep"/> (Hager 2000). For a step y' = y + h Σ b_i f(Y_i) with the stages
/// Y_i = y + h Σ a_ij f(Y_j), and the slopes λ by y', the stages are undone from last to first:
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
    private readonly LaneProgram undoStage,
        finish;

    /// <summary>For each stage, the program that sets its w and its time.</summary>
    private readonly LaneProgram[] weigh;

    /// <param name="perSolve">The sums of slopes by what depends only on the inputs.</param>
    public AdjointStep(Tableau tableau, StageRates stage, Equations equations, SolverSlots slots, SlopeSums perSolve)
    {
        var (layout, states) = (slots.Layout, stage.States.Count);
        this.stage = stage;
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
            ]
        );

        // Each program puts by the v of the stage after it, which it has just read.
        Slots[] kept = [.. Enumerable.Range(0, tableau.Stages).Select(i => i == 0 ? latest : layout.Take(states))];
        weigh = new LaneProgram[tableau.Stages];
        for (var i = 0; i < weigh.Length; i++)
        {
            Slots[] later = [.. kept.Select((own, j) => j == i + 1 ? latest : own)];
            var isLast = i == weigh.Length - 1;
            weigh[i] = new(
                layout,
                [
                    .. weights.Set(Weights(tableau, i, later)),
                    stage.SetTime(stage.Begin + (tableau.TimeOf(i) * (Expr)stage.Size)),
                    .. isLast
                        ? stage.SetStep(stage.Begin, stage.Size).Concat(perStep.Clear())
                        : kept[i + 1].Set(latest.All()),
                ]
            );
        }

        Expr[] before =
        [
            .. Slopes.All().Select((slope, k) => k < states ? slope + Sum(kept.Select(v => v[k])) : slope),
        ];
        var stepValues = stage.StepValues(stage.Begin, stage.Size);
        var stepUses = perSolve.UsedBy(stepValues);
        var stepSlopes = stepValues.Pullback([.. stage.StepSlots.Select(perStep.Of)], stepUses, weightsMayBeZero: true);
        Expr[] switches = [.. slots.Switches.All().Where((_, i) => !equations.Switches[i].IsConstant)];
        finish = new(
            layout,
            [
                .. Slopes.Set(before[..states]),
                .. perSolve.Add(stepUses, stepSlopes),
                .. perSolve.Add(switches, SlopesBySwitches(switches, before, equations.Span)),
            ]
        );
    }

    /// <summary>
    /// The slopes by the states, and then by the integrals, at the time that the way back has reached.
    /// </summary>
    public Slots Slopes { get; }

    /// <summary>Carries <see cref="Slopes"/> from the end of a taped step to its beginning.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Undo(LaneBuffer buffer, ReadOnlySpan<double> tape)
    {
        var (lanes, length) = (buffer.Lanes, stage.States.Count * buffer.Lanes);
        tape[..lanes].CopyTo(buffer.Span(stage.Begin));
        tape.Slice(lanes, lanes).CopyTo(buffer.Span(stage.Size));
        for (var i = weigh.Length - 1; i >= 0; i--)
        {
            tape.Slice((TapedStep.Header * lanes) + (i * length), length).CopyTo(buffer.Span(stage.States));
            weigh[i].Run(buffer);
            undoStage.Run(buffer);
        }

        finish.Run(buffer);
    }

    /// <summary>No rate depends on an integral, so only the states have slopes from the later stages.</summary>
    private IEnumerable<Expr> Weights(Tableau tableau, int i, Slots[] v) =>
        Slopes
            .All()
            .Select(
                (slope, k) =>
                {
                    var later = Enumerable
                        .Range(i + 1, k < stage.States.Count ? tableau.Stages - 1 - i : 0)
                        .Select(j => tableau.Rows[j - 1][i] * v[j][k]);
                    return stage.Size * Sum(later.Prepend(tableau.Rows[^1][i] * slope));
                }
            );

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
