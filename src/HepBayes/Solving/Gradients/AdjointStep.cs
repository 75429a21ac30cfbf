using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving.Gradients;

/// <summary>
/// A Dormand-Prince step, and its discrete adjoint (Hager 2000). For a step y' = y + h Σ b_i k_i with stages
/// k_i = f(Y_i), Y_i = y + h Σ a_ij k_j, and the slopes λ by y', the stages are undone from last to first:
/// <code>
/// w_i = h (b_i λ + Σ a_ji v_j),   v_i = (∂f/∂Y_i)ᵀ w_i,   and then λ becomes λ + Σ v_i.
/// </code>
/// The step's size counts as a constant. The rates' slopes are compiled once and serve all six stages.
/// </summary>
internal sealed class AdjointStep
{
    private const int Stages = 6;

    /// <summary>The share of the span by which a time lies safely before a switch.</summary>
    private const double JustBefore = 1e-10;

    private readonly int states;
    private readonly Slots taped,
        stageStates,
        stageSlopes,
        laterSlopes;
    private readonly Slots begin,
        size;
    private readonly LaneProgram forward,
        undoStage,
        finish;
    private readonly LaneProgram[] weigh;

    /// <param name="perSolve">The sums of slopes by what depends only on the inputs.</param>
    public AdjointStep(Equations equations, SolverSlots slots, DormandPrince method, SlopeSums perSolve)
    {
        var layout = slots.Layout;
        states = equations.States.Length;
        taped = layout.Take(2 + (Stages * states));
        forward = CompileForward(slots, method);

        (begin, size) = (layout.Take(), layout.Take());
        (stageStates, stageSlopes) = (layout.Take(states), layout.Take(states));
        (laterSlopes, Slopes) = (layout.Take(Stages * states), layout.Take(equations.Rates.Length));
        var (stageTime, weights) = (layout.Take(), layout.Take(equations.Rates.Length));

        // What depends on the time only through switches is the same at every stage.
        var ofStep = new OrderedDictionary<Expr, Expr>();
        var hoisted = slots.Hoist(equations.Rates);
        var rates = hoisted
            .Rewrite(e =>
                !e.Has(Uses.Column) || !e.HasOnly(Uses.Column | Uses.Slot) ? null
                : ofStep.TryGetValue(e, out var slot) ? slot
                : ofStep[e] = layout.Take()
            )
            .Substitute(equations.States.Zip(stageStates.All()).Append((Time, stageTime)).ToDictionary());
        var perStep = new SlopeSums(layout, ofStep.Values.ToHashSet().Contains);
        var (ofSolveUsed, ofStepUsed) = (perSolve.UsedBy(rates), perStep.UsedBy(rates));
        var slopes = rates.Pullback(weights.All(), [.. stageStates.All(), .. ofSolveUsed, .. ofStepUsed]);
        undoStage = new(
            layout,
            [
                .. stageSlopes.Set(slopes[..states]),
                .. perSolve.Add(ofSolveUsed, slopes[states..]),
                .. perStep.Add(ofStepUsed, slopes[(states + ofSolveUsed.Length)..]),
            ]
        );

        var middle = equations.Start + (begin + (0.5 * (Expr)size));
        var stepValues = ofStep.Keys.Rewrite(e => e == SwitchTimes.Middle ? middle : null);
        Assignment[] first =
        [
            .. ofStep.Values.Zip(stepValues, (slot, value) => new Assignment((int)slot.Value, value)),
            .. perStep.Clear(),
        ];
        weigh = new LaneProgram[Stages];
        for (var stage = 0; stage < Stages; stage++)
        {
            var time = equations.Start + (begin + (DormandPrince.StageTimes[stage] * (Expr)size));
            weigh[stage] = new(
                layout,
                [.. weights.Set(Weights(stage)), stageTime.Set(time), .. stage == Stages - 1 ? first : []]
            );
        }

        Expr[] before =
        [
            .. Slopes
                .All()
                .Select(
                    (slope, i) =>
                        i < states
                            ? slope + Sum(Enumerable.Range(0, Stages).Select(stage => StageSlope(stage, i)))
                            : slope
                ),
        ];
        var stepUses = perSolve.UsedBy(stepValues);
        Expr[] switches = [.. slots.Switches.All().Where((_, i) => !equations.Switches[i].IsConstant)];
        var jump = switches.Length == 0 ? Zero : Jump(equations, hoisted, before, middle);
        finish = new(
            layout,
            [
                .. Slopes.Set(before[..states]),
                .. perSolve.Add(
                    stepUses,
                    stepValues.Pullback([.. ofStep.Values.Select(perStep.Of)], stepUses, weightsMayBeZero: true)
                ),
                .. perSolve.Add(
                    switches,
                    switches.Select(time => If(Equal(time, begin) & (time > 0) & (size > Zero), jump, 0))
                ),
            ]
        );
    }

    /// <summary>
    /// The slopes by the states, and then by the integrals, at the time that the way back has reached.
    /// </summary>
    public Slots Slopes { get; }

    /// <summary>How many slots a step puts on the tape.</summary>
    public int TapedSlots => taped.Count;

    /// <summary>
    /// Tries a step in every lane, and writes it to the tape. Returns whether any lane has further to go.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Take(LaneBuffer buffer, Span<double> tape)
    {
        var continues = forward.Run(buffer) != 0;
        buffer.Span(taped).CopyTo(tape);
        return continues;
    }

    /// <summary>Carries <see cref="Slopes"/> from the end of a taped step to its beginning.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Undo(LaneBuffer buffer, ReadOnlySpan<double> tape)
    {
        var (lanes, length) = (buffer.Lanes, states * buffer.Lanes);
        tape[..lanes].CopyTo(buffer.Span(begin));
        tape.Slice(lanes, lanes).CopyTo(buffer.Span(size));
        for (var stage = Stages - 1; stage >= 0; stage--)
        {
            tape.Slice((2 * lanes) + (stage * length), length).CopyTo(buffer.Span(stageStates));
            weigh[stage].Run(buffer);
            undoStage.Run(buffer);
            buffer.Span(stageSlopes).CopyTo(buffer.Span(laterSlopes)[(stage * length)..]);
        }

        finish.Run(buffer);
    }

    /// <summary>
    /// A step that is not taken goes on the tape with a size of zero, which the way back passes through.
    /// </summary>
    private LaneProgram CompileForward(SolverSlots slots, DormandPrince method)
    {
        var (stepSize, end) = method.Plan();
        var attempt = method.Try(stepSize);
        var (assignments, continues) = method.Commit(stepSize, end, attempt);
        var isTaken = method.Accepts(attempt);
        var stages = attempt.Stages.SelectMany(stage => stage[..states].Select((y, i) => If(isTaken, y, slots.Y[i])));
        return new(
            slots.Layout,
            [.. assignments, .. taped.Set([slots.Time, If(isTaken, stepSize, 0), .. stages])],
            continues
        );
    }

    private Expr StageSlope(int stage, int state) => laterSlopes[(stage * states) + state];

    /// <summary>No rate depends on an integral, so only the states have slopes from the later stages.</summary>
    private IEnumerable<Expr> Weights(int stage) =>
        Slopes
            .All()
            .Select(
                (slope, i) =>
                {
                    var later = Enumerable
                        .Range(stage + 1, i < states ? Stages - 1 - stage : 0)
                        .Select(next => DormandPrince.Tableau[next - 1][stage] * StageSlope(next, i));
                    return size * Sum(later.Prepend(DormandPrince.Tableau[^1][stage] * slope));
                }
            );

    /// <summary>
    /// The slope by the time of a switch at the step's beginning: λ times the rates before it, less those after.
    /// </summary>
    private Expr Jump(Equations equations, Expr[] rates, Expr[] slopes, Expr middle)
    {
        var now = equations.Start + (Expr)begin;
        Expr[] With(Expr side) =>
            rates.Substitute(
                equations.States.Zip(stageStates.All()).Concat([(Time, now), (SwitchTimes.Middle, side)]).ToDictionary()
            );
        var (earlier, later) = (With(now - (JustBefore * equations.Span)), With(middle));
        return Sum(slopes.Select((slope, i) => slope * (earlier[i] - later[i])));
    }
}
