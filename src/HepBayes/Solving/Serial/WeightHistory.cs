using HepBayes.Solving.Lanes;

namespace HepBayes.Solving.Serial;

/// <summary>
/// The past weights of switches, for the conditions that <c>lag</c> reads again. The past of a guard cannot give them:
/// while a state is held at a threshold its guard is zero, whatever share of the time the switch is on.
/// </summary>
internal sealed class WeightHistory(Echo[] echoes, double tolerance)
{
    /// <summary>
    /// A step keeps each weight at this many even intervals, and a polynomial runs through those values.
    /// </summary>
    public const int Intervals = 4;

    /// <summary>
    /// A weight that changes between steps by this many tolerances has jumped, and steps will end where that echoes.
    /// </summary>
    private const double Jump = 100;

    /// <summary>
    /// The ends of a step are looked up this share of it further in, so that they fall on the step's side of a jump.
    /// </summary>
    private const double Inset = 1e-3;

    private readonly double[] delays = new double[echoes.Length];
    private readonly double[] initial = new double[echoes.Length];
    private readonly List<double> begins = [];
    private readonly List<double> lengths = [];

    /// <summary>Step by step, then point by point, then echo by echo.</summary>
    private readonly List<double> samples = [];
    private readonly PriorityQueue<double, double> jumps = new();
    private double earliest;
    private double latest;

    public void Begin(SolverSlots slots, LaneBuffer buffer, int lane)
    {
        begins.Clear();
        lengths.Clear();
        samples.Clear();
        jumps.Clear();
        for (var i = 0; i < echoes.Length; i++)
        {
            delays[i] = buffer[slots.Delays.First + echoes[i].Delay, lane];
        }
    }

    /// <summary>Takes the weights that hold before the start.</summary>
    public void SetInitial(ReadOnlySpan<double> weights)
    {
        for (var i = 0; i < echoes.Length; i++)
        {
            initial[i] = weights[echoes[i].Switch];
        }
    }

    /// <summary>The first time after this one at which a past jump echoes.</summary>
    public double NextJump(double time)
    {
        while (jumps.Count > 0 && jumps.Peek() <= time)
        {
            jumps.Dequeue();
        }

        return jumps.Count > 0 ? jumps.Peek() : double.PositiveInfinity;
    }

    public void BeginStep(double time, double size) =>
        (earliest, latest) = (time + (Inset * size), time + ((1 - Inset) * size));

    /// <summary>
    /// Adds the weights at the next point of a step. After the last point, <see cref="Keep"/> closes the step.
    /// </summary>
    public void Add(ReadOnlySpan<double> weights)
    {
        foreach (var echo in echoes)
        {
            samples.Add(echo.IsOpposite ? 1 - weights[echo.Source] : weights[echo.Source]);
        }
    }

    public void Keep(double time, double length)
    {
        var step = begins.Count;
        begins.Add(time);
        lengths.Add(length);
        for (var i = 0; i < echoes.Length; i++)
        {
            var before = step == 0 ? initial[i] : Sample(step - 1, Intervals, i);
            if (Math.Abs(Sample(step, 0, i) - before) > Jump * tolerance)
            {
                jumps.Enqueue(time + delays[i], time + delays[i]);
            }
        }
    }

    /// <summary>Sets the weight of every echo at a time in the present step.</summary>
    public void Read(double time, Span<double> weights)
    {
        for (var i = 0; i < echoes.Length; i++)
        {
            var found = begins.BinarySearch(Math.Clamp(time, earliest, latest) - delays[i]);
            var step = found >= 0 ? found : ~found - 1;
            weights[echoes[i].Switch] = step < 0 ? initial[i] : Interpolate(step, time - delays[i], i);
        }
    }

    private double Sample(int step, int point, int echo) =>
        samples[(((step * (Intervals + 1)) + point) * echoes.Length) + echo];

    /// <summary>By Newton's forward differences, which leave a constant exactly as it is.</summary>
    private double Interpolate(int step, double time, int echo)
    {
        Span<double> differences = stackalloc double[Intervals + 1];
        for (var point = 0; point <= Intervals; point++)
        {
            differences[point] = Sample(step, point, echo);
        }

        var position = Intervals * Math.Clamp((time - begins[step]) / lengths[step], 0, 1);
        var (value, factor) = (differences[0], 1.0);
        for (var order = 1; order <= Intervals; order++)
        {
            for (var point = 0; point <= Intervals - order; point++)
            {
                differences[point] = differences[point + 1] - differences[point];
            }

            factor *= (position - order + 1) / order;
            value += factor * differences[0];
        }

        return value;
    }
}
