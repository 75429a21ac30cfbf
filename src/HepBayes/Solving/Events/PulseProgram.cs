using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving.Events;

/// <summary>The compiled jump of the states and integrals, in the lanes in which an impulse is due.</summary>
internal sealed class PulseProgram
{
    private readonly Expr[] schedules;

    public PulseProgram(Equations equations, SolverSlots slots)
    {
        var layout = slots.Layout;

        // A jump comes back after each delay, and steps end there too.
        var echoes =
            from clock in equations.Clocks
            from delay in equations.Delays
            from k in Enumerable.Range(1, Equations.DelayEchoes)
            select new[] { clock.Impulse.A + (k * delay), clock.Impulse.B, clock.Impulse.C + (k * delay) };
        schedules = [.. equations.Clocks.Select(clock => clock.Impulse.Operands).Concat(echoes).SelectMany(x => x)];
        (Schedules, Due) = (layout.Take(schedules.Length), layout.Take(schedules.Length / 3));
        (At, Lags) = (layout.Take(), layout.Take(equations.Lags.Length));

        var symbols = equations
            .States.Zip(slots.Y.All())
            .Concat(equations.Lags.Zip(Lags.All()))
            .Concat(equations.Clocks.Select(clock => clock.IsDue).Zip(Due.All()))
            .Append((Time, At))
            .ToDictionary();
        var values = slots.Hoist(equations.Jumps).Substitute(symbols);
        var isAnyDue = Sum(Due.All()) > 0;
        List<Assignment> assignments = [];
        for (var i = 0; i < values.Length; i++)
        {
            if (i >= equations.States.Length)
            {
                assignments.Add(new(slots.Y.First + i, slots.Y[i] + values[i]));
            }
            else if (values[i] != slots.Y[i])
            {
                // A state that is emptied has to rise anew.
                var floor = If(isAnyDue & Equal(values[i], 0), slots.AbsoluteTolerance, slots.Floors[i]);
                assignments.AddRange(new(slots.Y.First + i, values[i]), new(slots.Floors.First + i, floor));
            }
        }

        var moreSteps = If(isAnyDue, DormandPrince.StepsPerStop * equations.Effort, 0);
        Jump = new(layout, [.. assignments, slots.StepsLeft.Set(slots.StepsLeft + moreSteps)]);
    }

    /// <summary>For each clock its first time, its interval and its last time.</summary>
    public Slots Schedules { get; }

    /// <summary>For each clock, 1 if it is due and otherwise 0.</summary>
    public Slots Due { get; }

    /// <summary>The model time of the jump.</summary>
    public Slots At { get; }

    public Slots Lags { get; }

    public LaneProgram Jump { get; }

    /// <summary>What a solve must set before its first step.</summary>
    public IEnumerable<Assignment> Begin() => Schedules.Set(schedules);
}
