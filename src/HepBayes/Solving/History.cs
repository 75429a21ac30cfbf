using System.Runtime.CompilerServices;

namespace HepBayes.Solving;

/// <summary>
/// The past of one lane's lagged states, as a quartic for each step. Before the start a state has its initial value.
/// </summary>
internal sealed class History
{
    public const int Coefficients = 5;

    private const int Header = 2;

    private readonly int stride;
    private readonly (int State, int Delay)[] lags;
    private readonly double[] initial,
        delays;
    private readonly int[] cursors;

    /// <summary>How near to a pulse a time counts as at it. It is 0 without pulses.</summary>
    private readonly double closeness;
    private double[] steps;
    private int count;

    public History(Equations equations)
    {
        var kept = equations.LaggedStates.Index().ToDictionary(state => state.Item, state => state.Index);
        lags =
        [
            .. equations.Lags.Select(lag =>
                (kept[equations.Record.PositionOf(lag.A)], Array.IndexOf(equations.Delays, lag.B))
            ),
        ];
        (initial, delays, cursors) = (
            new double[equations.LaggedStates.Length],
            new double[equations.Delays.Length],
            new int[equations.Delays.Length]
        );
        stride = Header + (Coefficients * initial.Length);
        steps = new double[64 * stride];
        closeness = equations.Clocks.Length > 0 ? equations.Closeness : 0;
    }

    public double ShortestDelay { get; private set; }

    public void Reset(Equations equations, SolverSlots slots, Lanes.LaneBuffer buffer, int lane)
    {
        (count, ShortestDelay) = (0, double.PositiveInfinity);
        for (var i = 0; i < initial.Length; i++)
        {
            initial[i] = buffer[slots.Initial.First + equations.LaggedStates[i], lane];
        }

        for (var i = 0; i < delays.Length; i++)
        {
            (delays[i], cursors[i]) = (buffer[slots.Delays.First + i, lane], 0);
            ShortestDelay = Math.Min(ShortestDelay, delays[i]);
        }
    }

    /// <summary>
    /// Opens the step being tried, and returns its coefficients to be filled. A rejected step is overwritten by the
    /// next.
    /// </summary>
    public Span<double> Open(double time, double size)
    {
        if ((count + 1) * stride > steps.Length)
        {
            Array.Resize(ref steps, 2 * steps.Length);
        }

        (steps[count * stride], steps[(count * stride) + 1]) = (time, 1 / size);
        return steps.AsSpan((count * stride) + Header, stride - Header);
    }

    public void Keep() => count++;

    /// <summary>
    /// Every lag's value at a time. Unless <paramref name="inOpenStep"/>, the last kept step is extended to reach it.
    /// </summary>
    /// <param name="towards">A time on the side of <paramref name="time"/> from which a past jump is read.</param>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Read(double time, Span<double> values, bool inOpenStep, double towards)
    {
        var side = towards > time ? closeness : -closeness;
        var last = inOpenStep ? count : count - 1;
        for (var i = 0; i < lags.Length; i++)
        {
            var (state, delay) = lags[i];
            var then = time - delays[delay];
            if (then + side <= 0 || last < 0)
            {
                values[i] = initial[state];
                continue;
            }

            var at = Math.Min(cursors[delay], last);
            while (at > 0 && then + side <= steps[at * stride])
            {
                at--;
            }

            while (at < last && then + side > steps[(at + 1) * stride])
            {
                at++;
            }

            cursors[delay] = at;
            var s = (then - steps[at * stride]) * steps[(at * stride) + 1];
            values[i] = Quartic(steps.AsSpan((at * stride) + Header + (state * Coefficients), Coefficients), s);
        }
    }

    /// <summary>A state's interpolant after the share <paramref name="s"/> of its step.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double Quartic(ReadOnlySpan<double> c, double s) =>
        c[0] + (s * (c[1] + ((1 - s) * (c[2] + (s * (c[3] + ((1 - s) * c[4])))))));
}
