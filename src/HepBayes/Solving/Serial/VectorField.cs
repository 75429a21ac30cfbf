using System.Runtime.CompilerServices;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Serial;

/// <summary>
/// The rates of one solve at any point, with each switch held on its side. A switch that slides takes the weight that
/// keeps its guard still.
/// </summary>
internal sealed class VectorField
{
    /// <summary>
    /// Sliding switches are solved for in turn. That ends in two sweeps unless they act on each other's guards.
    /// </summary>
    private const int MaxSweeps = 200;
    private const double SettledWeight = 1e-14;

    /// <summary>The relative step of a finite difference: about the root of the machine's precision.</summary>
    private const double Difference = 3e-8;

    private readonly Equations equations;
    private readonly SerialFunctions functions;
    private readonly CompiledFunction.Caller rates;
    private readonly CompiledFunction.Caller guards;
    private readonly CompiledFunction.Caller guardSlopes;
    private readonly CompiledFunction.Caller? writtenRates;
    private readonly double[] arguments;
    private readonly double[] slopes;
    private readonly double[] lagSpeeds;
    private readonly double[] scratch;
    private readonly double[] nudged;
    private readonly int states;
    private readonly int timeAt;
    private readonly int switches;
    private readonly bool guardsLag;
    private CompiledFunction.Caller? jacobian;
    private double[]? entries;
    private CompiledFunction.Caller? conditions;
    private History history = null!;
    private double middle;

    public VectorField(Equations equations, SerialFunctions functions)
    {
        (this.equations, this.functions) = (equations, functions);
        PastWeights = new(functions.Echoes, equations.Tolerance);
        rates = functions.Rates.CreateCaller();
        guards = functions.Guards.CreateCaller();
        guardSlopes = functions.GuardSlopes.CreateCaller();
        writtenRates = functions.WrittenRates?.CreateCaller();
        states = equations.States.Length;
        timeAt = states + equations.Lags.Length;
        switches = equations.StateSwitches.Count;
        guardsLag = functions.GuardLags.Contains(true);
        arguments = new double[timeAt + 2 + (2 * switches) + equations.Inputs.Length + equations.Held.Symbols.Count];
        slopes = new double[functions.GuardSlopes.OutputCount];
        lagSpeeds = new double[equations.Lags.Length];
        (scratch, nudged) = (new double[Size], new double[Size]);
    }

    /// <summary>The number of states and integrals.</summary>
    public int Size => equations.Rates.Length;

    public SparseJacobian Pattern => functions.Jacobian.Value.Pattern;

    public WeightHistory PastWeights { get; }

    public List<int> Sliding { get; } = [];

    public Span<double> Weights => arguments.AsSpan(timeAt + 2, switches);

    public Span<double> Leads => arguments.AsSpan(timeAt + 2 + switches, switches);

    public Span<double> Inputs => arguments.AsSpan(timeAt + 2 + (2 * switches), equations.Inputs.Length);

    public Span<double> Held => arguments.AsSpan(^equations.Held.Symbols.Count);

    public void Begin(History past)
    {
        history = past;
        Sliding.Clear();
        Leads.Clear();
    }

    /// <summary>Conditions on t are read at the middle of the step.</summary>
    public void BeginStep(double time, double size)
    {
        middle = time + (size / 2);
        arguments[timeAt + 1] = equations.Start + middle;
        PastWeights.BeginStep(time, size);
    }

    /// <summary>Sets the point at which everything is read.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void MoveTo(double time, double[] y)
    {
        y.AsSpan(0, states).CopyTo(arguments);
        history.Read(time, arguments.AsSpan(states, lagSpeeds.Length), inOpenStep: false, middle);
        arguments[timeAt] = equations.Start + time;
        PastWeights.Read(time, Weights);
        if (guardsLag)
        {
            var before = Difference * equations.Span;
            history.Read(time - before, lagSpeeds, inOpenStep: false, middle);
            for (var i = 0; i < lagSpeeds.Length; i++)
            {
                lagSpeeds[i] = (arguments[states + i] - lagSpeeds[i]) / before;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Rates(double time, double[] y, double[] result)
    {
        MoveTo(time, y);
        Balance();
        HeldRates(result);

        // Round-off would carry a state off its threshold, which matters if that is zero.
        foreach (var k in Sliding)
        {
            Cancel(k, Speed(k, result), result);
        }
    }

    /// <summary>The values of the entries of <see cref="Pattern"/>, where no switch slides.</summary>
    public void Slopes(double time, double[] y, double[] values)
    {
        MoveTo(time, y);
        (jacobian ??= functions.Jacobian.Value.Slopes.CreateCaller()).Call(arguments, values);
    }

    /// <summary>
    /// The derivatives of the rates, row by row. While a switch slides they are finite differences. Otherwise they are
    /// exact, and the pattern must have no hubs.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Jacobian(double time, double[] y, double[] ratesThere, double smallest, double[] matrix)
    {
        Array.Clear(matrix);
        if (Sliding.Count == 0)
        {
            var pattern = Pattern.Slopes;
            Slopes(time, y, entries ??= new double[pattern.Length]);
            for (var i = 0; i < pattern.Length; i++)
            {
                matrix[(pattern[i].Row * Size) + pattern[i].Column] = entries[i];
            }

            return;
        }

        for (var j = 0; j < states; j++)
        {
            var value = y[j];
            y[j] += Difference * (value == 0 ? smallest : Math.Abs(value) + ErrorFloor.Lowest);
            Rates(time, y, nudged);
            for (var i = 0; i < Size; i++)
            {
                matrix[(i * Size) + j] = (nudged[i] - ratesThere[i]) / (y[j] - value);
            }

            y[j] = value;
        }
    }

    public void Guards(double[] result) => guards.Call(arguments, result);

    public void Conditions(double[] result) =>
        (conditions ??= functions.Conditions.CreateCaller()).Call(arguments, result);

    /// <summary>Must be called at a point before the methods that use the guards' slopes there.</summary>
    public void ReadSlopes() => guardSlopes.Call(arguments, slopes);

    /// <summary>
    /// Gives the sliding switches their weights. These go past 0 or 1 where the sliding should have ended.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Balance()
    {
        if (Sliding.Count == 0)
        {
            return;
        }

        ReadSlopes();
        for (var sweep = 0; sweep < MaxSweeps; sweep++)
        {
            var change = 0.0;
            foreach (var k in Sliding)
            {
                var (off, on) = Speeds(k);
                var weight = off == on ? Weights[k] : off / (off - on);
                change = Math.Max(change, Math.Abs(weight - Weights[k]));
                Weights[k] = weight;
            }

            if (Sliding.Count == 1 || !(change > SettledWeight))
            {
                return;
            }
        }
    }

    /// <summary>How fast a guard changes with its switch off, and with it on.</summary>
    public (double Off, double On) Speeds(int k)
    {
        var weight = Weights[k];
        Weights[k] = 0;
        HeldRates(scratch);
        var off = Speed(k, scratch);
        Weights[k] = 1;
        HeldRates(scratch);
        Weights[k] = weight;
        return (off, Speed(k, scratch));
    }

    /// <summary>The size of the terms of a guard, against which its own size is judged.</summary>
    public double Scale(int k)
    {
        var sum = 0.0;
        foreach (var (variable, at) in functions.GuardTerms[k])
        {
            sum += variable < timeAt ? Math.Abs(slopes[at] * arguments[variable]) : 0;
        }

        return sum;
    }

    /// <summary>
    /// Takes an excess in a guard, or in its speed, out of the state that counts most in that guard, or out of its
    /// rate.
    /// </summary>
    public void Cancel(int k, double excess, double[] values)
    {
        var (chosen, slope, largest) = (-1, 0.0, 0.0);
        foreach (var (variable, at) in functions.GuardTerms[k])
        {
            var part = Math.Abs(slopes[at]) * (Math.Abs(arguments[variable]) + ErrorFloor.Lowest);
            if (variable < states && part > largest)
            {
                (chosen, slope, largest) = (variable, slopes[at], part);
            }
        }

        if (chosen >= 0)
        {
            values[chosen] -= excess / slope;
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void HeldRates(double[] result)
    {
        rates.Call(arguments, result);

        // A branch may be undefined just past its threshold, as in if(x > 1, sqrt(x - 1), 0), where a step has to look.
        for (var i = 0; writtenRates is not null && i < result.Length; i++)
        {
            if (!double.IsFinite(result[i]))
            {
                writtenRates.Call(arguments, result);
                return;
            }
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private double Speed(int k, double[] ratesThere)
    {
        var speed = 0.0;
        foreach (var (variable, at) in functions.GuardTerms[k])
        {
            var change =
                variable < states ? ratesThere[variable]
                : variable < timeAt ? lagSpeeds[variable - states]
                : 1;
            speed += slopes[at] * change;
        }

        return speed;
    }
}
