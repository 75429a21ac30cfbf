using HepBayes.Solving.Events;
using HepBayes.Solving.Lanes;
using HepBayes.Solving.Serial;
using HepBayes.Solving.Stages;

namespace HepBayes.Solving;

/// <summary>The programs that step some equations through some stops. Threads may share it.</summary>
internal sealed class CompiledEquations
{
    public CompiledEquations(Equations equations, Stops stops, LaneWidth width)
    {
        (Equations, Stops, Slots) = (equations, stops, new(new(width), equations));
        Held = new(equations.Held, stops, Slots.Held);
        var inStages = StagedStepper.Suits(equations);
        var method = new DormandPrince(equations, Slots, inStages);
        if (equations.Lags.Length > 0)
        {
            DelayStepper = new(equations, Slots, method);
        }
        else if (inStages)
        {
            StagedStepper = new(Tableau.DormandPrince, equations, Slots, method);
        }
        else
        {
            var (size, end) = method.Plan();
            var (assignments, continues) = method.Commit(size, end, method.Try(size));
            Step = new(Slots.Layout, assignments, continues);
        }

        Pulses = equations.Clocks.Length > 0 ? new(equations, Slots) : null;
        Once = Slots.CompileOnce(
            equations,
            [.. method.Begin(stops.Times.Length), .. StagedStepper?.Begin() ?? [], .. Pulses?.Begin() ?? []]
        );
        Serial = new(() => new(equations));
    }

    public Equations Equations { get; }

    public Stops Stops { get; }

    public SolverSlots Slots { get; }

    public HeldTable Held { get; }

    public LaneProgram Once { get; }

    /// <summary>A whole step of an ordinary equation. Null if one of the steppers below is used.</summary>
    public LaneProgram? Step { get; }

    public StagedStepper? StagedStepper { get; }

    public DelayStepper? DelayStepper { get; }

    public PulseProgram? Pulses { get; }

    public Lazy<SerialFunctions> Serial { get; }
}
