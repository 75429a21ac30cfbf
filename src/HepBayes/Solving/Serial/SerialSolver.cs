using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;

namespace HepBayes.Solving.Serial;

internal enum SerialMethod
{
    Explicit,
    Stiff,

    /// <summary>
    /// The stiff method with the absolute tolerance throughout, for a state that decays into the round-off of its rate.
    /// </summary>
    StiffWithFloor,
}

/// <summary>
/// Solves one lane alone, for what lanes cannot do together: locating switches on states, and stiff equations.
/// </summary>
internal sealed class SerialSolver
{
    private const double MaxGrowth = 6;
    private const double MaxShrinking = 0.2;
    private const double Safety = 0.9;
    private const double StepsPerStop = 100;

    /// <summary>
    /// As a share of the span. A step too short to move the clock still carries the states round a sharp corner.
    /// </summary>
    private const double MinStep = 1e-30;

    /// <summary>
    /// Steps are no longer than a delay, unless a solve would then need more than this many. The past is then
    /// extrapolated.
    /// </summary>
    private const double MaxStepsForDelay = 20_000;

    private readonly Equations equations;
    private readonly SolverSlots slots;
    private readonly VectorField field;
    private readonly Switching? switching;
    private readonly Step step;
    private readonly SerialDormandPrince dormandPrince;
    private readonly double longestStep;

    /// <summary>
    /// Past weights have no error estimate. Steps of this share of a delay keep their quartics near the tolerance.
    /// </summary>
    private readonly double echoShare;
    private readonly double[] poleOffsets;
    private Rosenbrock? rosenbrock;
    private SerialMethod method;
    private History history = null!;
    private double wish;
    private double stepsLeft;

    public SerialSolver(Equations equations, SolverSlots slots, SerialFunctions functions)
    {
        (this.equations, this.slots) = (equations, slots);
        field = new(equations, functions);
        switching = equations.StateSwitches.Count > 0 ? new(equations, functions, field) : null;
        step = new(field.Size, equations.Tolerance);
        dormandPrince = new(field);
        longestStep = equations.LongestStep;
        echoShare = functions.Echoes.Length > 0 ? Math.Pow(equations.Tolerance, 1.0 / History.Coefficients) : 1;
        poleOffsets = new double[equations.Poles.Length];
    }

    /// <summary>Whether the solve has come to a point where some state is far below the absolute tolerance.</summary>
    public bool IsInTrough =>
        step
            .Floors.Zip(step.Y)
            .Any(pair => ErrorFloor.IsInTrough(pair.First, pair.Second, step.AbsoluteTolerance, equations.Tolerance));

    /// <summary>Puts a lane back at the start.</summary>
    public void Begin(LaneBuffer buffer, int lane, int stops, History past, SerialMethod chosen)
    {
        (method, history) = (chosen, past);
        wish = 1e-6 * equations.Span;
        stepsLeft = (30_000 + (StepsPerStop * stops)) * equations.Effort;
        step.Time = 0;
        step.AbsoluteTolerance = buffer[slots.AbsoluteTolerance.First, lane];
        Array.Fill(step.Floors, step.AbsoluteTolerance);
        for (var i = 0; i < field.Size; i++)
        {
            buffer[slots.Y.First + i, lane] = i < slots.Initial.Count ? buffer[slots.Initial.First + i, lane] : 0;
        }

        buffer.Read(slots.Inputs.First, lane, field.Inputs);
        buffer.Read(slots.PoleOffsets.First, lane, poleOffsets);
        history.Reset(equations, slots, buffer, lane);
        field.Begin(history);
        field.PastWeights.Begin(slots, buffer, lane);
        switching?.Begin();
    }

    /// <summary>A pulse earns more steps, and a state that it has emptied has to rise anew.</summary>
    public void AfterPulse(LaneBuffer buffer, int lane)
    {
        stepsLeft += StepsPerStop * equations.Effort;
        for (var i = 0; i < slots.Floors.Count; i++)
        {
            step.Floors[i] = buffer[slots.Y.First + i, lane] == 0 ? step.AbsoluteTolerance : step.Floors[i];
        }
    }

    /// <summary>Steps a lane to a stop, or as far as it can go.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public bool Advance(LaneBuffer buffer, int lane, double stop)
    {
        IStepMethod stepper = method == SerialMethod.Explicit ? dormandPrince : rosenbrock ??= new(equations, field);
        buffer.Read(slots.Y.First, lane, step.Y);
        buffer.Read(slots.Held.First, lane, field.Held);

        while (step.Time < stop && stepsLeft-- > 0 && wish > MinStep * equations.Span)
        {
            var target = Math.Min(stop, field.PastWeights.NextJump(step.Time));
            for (var i = 0; i < slots.Switches.Count; i++)
            {
                var at = buffer[slots.Switches.First + i, lane];
                target = at > step.Time && at < target ? at : target;
            }

            step.Size = Math.Min(Math.Min(wish, LongestStep()), target - step.Time);
            if (Try(stepper))
            {
                Accept(stepper, target);
            }
        }

        for (var i = 0; i < field.Size; i++)
        {
            buffer[slots.Y.First + i, lane] = step.Y[i];
        }

        buffer[slots.Time.First, lane] = step.Time;
        return step.Time >= stop;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Try(IStepMethod stepper)
    {
        for (var i = 0; method != SerialMethod.StiffWithFloor && i < slots.Floors.Count; i++)
        {
            var risen = equations.RisenFloors[i];
            step.Floors[i] = ErrorFloor.Next(step.Floors[i], step.Y[i], step.AbsoluteTolerance, risen);
        }

        field.BeginStep(step.Time, step.Size);
        switching?.BeginStep(step);
        var error = stepper.Try(step) && !CrossesPole() ? step.RelativeError() : double.NaN;
        var ideal = Safety / Math.Sqrt(Math.Sqrt(error));
        var factor = error >= 0 ? Math.Clamp(ideal, MaxShrinking, MaxGrowth) : MaxShrinking;
        wish = factor == MaxGrowth ? Math.Max(wish, MaxGrowth * step.Size) : factor * step.Size;
        return error <= 1;
    }

    private double LongestStep()
    {
        var forDelay = history.ShortestDelay * (field.Sliding.Count > 0 ? echoShare : 1);
        return Math.Min(longestStep, Math.Max(forDelay, equations.Span / MaxStepsForDelay));
    }

    private bool CrossesPole()
    {
        for (var i = 0; i < poleOffsets.Length; i++)
        {
            var state = equations.Poles[i].State;
            if (Pole.IsCrossed(step.Y[state], step.Next[state], poleOffsets[i]))
            {
                return true;
            }
        }

        return false;
    }

    private void Accept(IStepMethod stepper, double target)
    {
        if (switching is not null || equations.Lags.Length > 0)
        {
            stepper.Interpolate(step);
        }

        if (equations.Lags.Length > 0)
        {
            var coefficients = history.Open(step.Time, step.Size);
            for (var i = 0; i < equations.LaggedStates.Length; i++)
            {
                step.Interpolant(equations.LaggedStates[i]).CopyTo(coefficients[(i * History.Coefficients)..]);
            }

            history.Keep();
        }

        var taken = step.Size * (switching?.Finish(step) ?? 1);
        step.Time = taken == target - step.Time ? target : step.Time + taken;
        step.Next.CopyTo(step.Y, 0);
    }
}
