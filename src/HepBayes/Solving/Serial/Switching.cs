using System.Runtime.CompilerServices;

namespace HepBayes.Solving.Serial;

/// <summary>
/// Keeps each switch on a state in its mode: off, on or sliding. A mode holds while its margin is not negative. This
/// finds where in a step the first margin runs out, and chooses the modes from there on.
/// </summary>
internal sealed class Switching
{
    /// <summary>
    /// Margins are read at this many points of a step, and at the bottom of any dip that those suggest.
    /// </summary>
    private const int Samples = 4;
    private const int Halvings = 52;
    private const int MaxSweeps = 50;

    /// <summary>The share of a guard's terms that round-off may amount to.</summary>
    private const double RoundOff = 1e-13;

    /// <summary>
    /// A guard that ends a bisection further from zero than this share of its travel has jumped across.
    /// </summary>
    private const double MaxGap = 1e-9;

    /// <summary>
    /// Swings about a threshold count as rest once this many in a row are within <see cref="SmallSwing"/> tolerances.
    /// </summary>
    private const int SwingsAtRest = 4;
    private const double SmallSwing = 100;

    /// <summary>
    /// Of the model's time scale: short enough to end the swings soon, long enough not to make it stiff.
    /// </summary>
    private const double LeadShare = 0.1;

    /// <summary>
    /// A switch that changes its guard's speed by less than this share acts only through other states.
    /// </summary>
    private const double SameSpeed = 1e-6;

    private readonly VectorField field;
    private readonly SerialFunctions functions;
    private readonly double tolerance;
    private readonly Switch[] switches;
    private readonly double[] guards;
    private readonly double[] guardsBefore;
    private readonly double[] point;
    private readonly double[] trial;
    private readonly double[][] margins;
    private readonly List<int> touching = [];
    private bool hasModes;

    public Switching(Equations equations, SerialFunctions functions, VectorField field)
    {
        (this.field, this.functions, tolerance) = (field, functions, equations.Tolerance);
        var count = equations.StateSwitches.Count;
        switches = new Switch[count];
        (guards, guardsBefore, trial) = (new double[count], new double[count], new double[count]);
        point = new double[field.Size];
        margins = [.. Enumerable.Range(0, Samples + 1).Select(_ => new double[count])];
    }

    public void Begin()
    {
        Array.Clear(switches);
        hasModes = false;
    }

    /// <summary>
    /// Brings the modes up to date where a step begins, since a switch in time may have moved a threshold or changed a
    /// rate.
    /// </summary>
    public void BeginStep(Step step)
    {
        if (!hasModes)
        {
            field.MoveTo(step.Time, step.Y);
            field.Conditions(trial);
            trial.CopyTo(field.Weights);
            field.PastWeights.SetInitial(trial);
            field.Guards(guardsBefore);
            hasModes = true;
        }

        for (var round = 0; round <= switches.Length; round++)
        {
            var holds = Holds(step.Time, step.Y, margins[0]);
            if (!FollowJumps() && holds)
            {
                return;
            }

            if (field.Sliding.Exists(k => margins[0][k] < 0))
            {
                touching.Clear();
                ChooseModes(step.Time, step.Y);
            }
        }
    }

    /// <summary>
    /// Ends an accepted step at its first switch, if it has one, and returns the share of the step that is taken.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Finish(Step step)
    {
        var (low, high) = Bracket(step);
        if (double.IsNaN(high))
        {
            KeepWeights(step, 1);
            KeepOnThresholds(step.Time + step.Size, step.Next);
            return 1;
        }

        for (var i = 0; i < Halvings; i++)
        {
            var middle = (low + high) / 2;
            (low, high) = Holds(step, middle, trial) ? (middle, high) : (low, middle);
        }

        KeepWeights(step, high);
        Holds(step, high, trial);
        point.CopyTo(step.Next, 0);
        var time = step.Time + (high * step.Size);
        touching.Clear();
        field.ReadSlopes();
        for (var k = 0; k < switches.Length; k++)
        {
            if (trial[k] < 0 && !field.Sliding.Contains(k))
            {
                touching.Add(k);
                Arrive(k, step);
            }
        }

        ChooseModes(time, step.Next);
        return high;
    }

    private void KeepWeights(Step step, double share)
    {
        if (functions.Echoes.Length == 0)
        {
            return;
        }

        for (var i = 0; i <= WeightHistory.Intervals; i++)
        {
            Holds(step, share * i / WeightHistory.Intervals, trial);
            field.PastWeights.Add(field.Weights);
        }

        field.PastWeights.Keep(step.Time, share * step.Size);
    }

    /// <summary>Shares of the step before and after its first switch. The second is NaN if it has none.</summary>
    private (double Low, double High) Bracket(Step step)
    {
        for (var i = 1; i <= Samples; i++)
        {
            var holds = Holds(step, (double)i / Samples, margins[i]);
            for (var k = 0; i >= 2 && k < switches.Length; k++)
            {
                var (before, middle, after) = (margins[i - 2][k], margins[i - 1][k], margins[i][k]);
                var bend = before - (2 * middle) + after;
                var offset = (before - after) / (2 * bend);
                var bottom = (i - 1 + offset) / Samples;
                if (bend > 0 && Math.Abs(offset) < 1 && middle < bend && !Holds(step, bottom, trial))
                {
                    return ((i - 2.0) / Samples, bottom);
                }
            }

            if (!holds)
            {
                return ((i - 1.0) / Samples, (double)i / Samples);
            }
        }

        return (1, double.NaN);
    }

    private bool Holds(Step step, double share, double[] result)
    {
        step.Read(share, point);
        return Holds(step.Time + (share * step.Size), point, result);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool Holds(double time, double[] y, double[] result)
    {
        field.MoveTo(time, y);
        field.Balance();
        field.Guards(guards);
        var weights = field.Weights;
        for (var k = 0; k < switches.Length; k++)
        {
            result[k] = (weights[k] == 1 ? guards[k] : -guards[k]) + switches[k].Slack;
        }

        foreach (var k in field.Sliding)
        {
            result[k] = Math.Min(weights[k], 1 - weights[k]) + RoundOff;
        }

        foreach (var echo in functions.Echoes)
        {
            result[echo.Switch] = 1;
        }

        return !Array.Exists(result, margin => margin < 0);
    }

    /// <summary>
    /// Puts the switches whose guards have jumped on the side where they now are. Returns whether there were any.
    /// </summary>
    private bool FollowJumps()
    {
        var any = false;
        for (var k = 0; k < switches.Length; k++)
        {
            var jump = Math.Abs(guards[k] - guardsBefore[k]);
            var hasJumped = field.Sliding.Contains(k)
                ? jump > tolerance * field.Scale(k) && jump > Math.Abs(guardsBefore[k])
                : margins[0][k] < 0;
            if (hasJumped)
            {
                field.Sliding.Remove(k);
                field.Weights[k] = guards[k] > 0 ? 1 : 0;
                field.Leads[k] = 0;
                any = true;
            }
        }

        return any;
    }

    /// <summary>
    /// Puts the state exactly on a threshold that it has reached. One that is then zero has to rise anew.
    /// </summary>
    private void Arrive(int k, Step step)
    {
        var travelled = margins[0][k] + Math.Abs(margins[1][k]) + switches[k].Slack;
        var allowed = (2 * switches[k].Slack) + (MaxGap * travelled) + (RoundOff * field.Scale(k));
        if (Math.Abs(guards[k]) > allowed || functions.GuardLags[k])
        {
            return;
        }

        field.Cancel(k, guards[k], step.Next);
        for (var i = 0; i < point.Length; i++)
        {
            if (step.Next[i] != point[i] && Math.Abs(step.Next[i]) <= RoundOff * Math.Abs(step.Y[i]))
            {
                step.Floors[i] = step.AbsoluteTolerance;
            }
        }
    }

    /// <summary>
    /// A switch on its threshold slides if both sides push towards the threshold, and otherwise goes where it is
    /// pushed.
    /// </summary>
    private void ChooseModes(double time, double[] y)
    {
        field.MoveTo(time, y);
        field.ReadSlopes();
        var arrivals = touching.Count;
        foreach (var k in touching)
        {
            field.Weights[k] = 1 - field.Weights[k];
        }

        touching.AddRange(field.Sliding);
        for (var (sweep, change) = (0, 1.0); sweep < MaxSweeps && change > RoundOff; sweep++)
        {
            change = 0;
            foreach (var k in touching)
            {
                var (off, on) = field.Speeds(k);
                var weight = (off > 0, on < 0) switch
                {
                    (true, true) => off / (off - on),
                    (true, false) => 1,
                    (false, true) => 0,
                    _ => field.Weights[k] > 0.5 ? 1 : 0,
                };
                change = Math.Max(change, Math.Abs(weight - field.Weights[k]));
                field.Weights[k] = weight;
            }
        }

        field.Sliding.Clear();
        foreach (var (position, k) in touching.Index())
        {
            if (field.Weights[k] is > 0 and < 1)
            {
                field.Sliding.Add(k);
            }
            else
            {
                field.Leads[k] = position < arrivals && field.Leads[k] == 0 ? LeadAfterCrossing(k, time) : 0;
            }
        }

        field.Guards(guardsBefore);
        foreach (var k in touching)
        {
            var wrongSide = Math.Max(0, field.Weights[k] == 1 ? -guardsBefore[k] : guardsBefore[k]);
            switches[k].Slack = wrongSide + (RoundOff * field.Scale(k));
        }
    }

    /// <summary>
    /// A switch that acts through another state, as a lockdown on I acts through E, swings about its threshold ever
    /// faster and without end. Once the swings are negligible its guard is read a little ahead, which has the same
    /// state of rest and can slide.
    /// </summary>
    private double LeadAfterCrossing(int k, double time)
    {
        ref var one = ref switches[k];
        var interval = time - one.LastCrossing;
        var (off, on) = field.Speeds(k);
        var isIndirect = functions.CanLead[k] && Math.Abs(off - on) <= SameSpeed * Math.Abs(on);
        var swing = Math.Abs(on) * interval / 4;
        var isSmall = isIndirect && swing < SmallSwing * tolerance * field.Scale(k);
        one.SmallSwings = isSmall ? one.SmallSwings + 1 : 0;
        one.LastCrossing = time;
        one.LeadExpires = time + (SwingsAtRest * interval);

        // A swing lasts about the root of its relative size times the model's own time scale.
        var timeScale = interval / Math.Sqrt(SmallSwing * tolerance);
        return one.SmallSwings >= SwingsAtRest ? LeadShare * timeScale : 0;
    }

    /// <summary>
    /// Undoes a step's drift from the thresholds that it slides along, and drops what has served its turn.
    /// </summary>
    private void KeepOnThresholds(double time, double[] y)
    {
        for (var k = 0; k < switches.Length; k++)
        {
            if (field.Sliding.Contains(k))
            {
                field.Cancel(k, guards[k], y);
                continue;
            }

            if (margins[Samples][k] > 2 * switches[k].Slack)
            {
                switches[k].Slack = 0;
            }

            if (time > switches[k].LeadExpires)
            {
                field.Leads[k] = 0;
            }
        }

        if (field.Sliding.Count > 0)
        {
            field.MoveTo(time, y);
            field.Guards(guardsBefore);
        }
    }

    private struct Switch
    {
        /// <summary>How far a guard that has just left its threshold may be on the wrong side of it.</summary>
        public double Slack;
        public double LastCrossing;
        public int SmallSwings;

        /// <summary>A lead that has not led to sliding by this time is dropped.</summary>
        public double LeadExpires;
    }
}
