using System.Runtime.CompilerServices;
using HepBayes.Errors;
using HepBayes.Solving;
using HepBayes.Solving.Lanes;

namespace HepBayes.Reproduction;

internal enum R0Status
{
    Defined,
    NoDiseaseFreeState,
    GrowsWithPopulation,
    NotFinite,
    NeverClears,
    NegativeInfection,
}

/// <summary>Evaluates a <see cref="NextGeneration"/> on one thread, without allocating.</summary>
internal sealed class R0Calculator
{
    private readonly NextGeneration plan;
    private readonly SparseFunction.Caller matrices;
    private readonly PerronRoot perron;
    private readonly (int Route, int Entry, int Infecting)[] transmissions;
    private readonly Part[][] components;
    private readonly int[] entries,
        pivots;
    private readonly double[] values,
        factors,
        stays,
        k,
        worth,
        doubled;
    private readonly int n,
        m;
    private (SparseFunction.Caller Matrices, double[] Arguments)? anywhere;

    public R0Calculator(NextGeneration plan)
    {
        var linear = plan.Linear;
        (this.plan, matrices, DiseaseFree) = (plan, plan.Matrices.CreateCaller(), new(plan.DiseaseFree));
        (n, entries, m) = (linear.Size, linear.Entries, linear.Entries.Length);
        var routes = linear.Routes.ToList();
        transmissions = [.. linear.Transmissions.Select(t => (routes.IndexOf(t.Route), Array.IndexOf(entries, t.Entered), t.Infecting))];
        components = [.. plan.Pathways.Components.Select(c => c.Pathways.Select(p => PartOf(p, routes.IndexOf(p.Route))).ToArray())];
        (values, factors, stays, k) = (new double[(n * n) + transmissions.Length], new double[n * n], new double[m * n], new double[m * m]);
        (worth, doubled, pivots, perron) = (new double[routes.Count * n * m], new double[DiseaseFree.Arguments.Length], new int[n], new(m));
    }

    /// <summary>Holds the disease-free state and growth rate of the latest evaluation.</summary>
    public SteadySolver DiseaseFree { get; }

    /// <summary>The latest V, with any growth on its diagonal, and then the transmissions.</summary>
    public ReadOnlySpan<double> Matrices => values;

    /// <summary>The slope of the latest R0 by the entry (i, j) of the next-generation matrix is entry (j, i) of this.</summary>
    public ReadOnlySpan<double> Projection => perron.Projection;

    /// <summary>Writes R0 and, if there is room, its components. They are NaN unless R0 is defined.</summary>
    /// <param name="time">When the rates are read. The default is the model's start.</param>
    public R0Status Evaluate(ReadOnlySpan<double> inputs, Span<double> results, double? time = null)
    {
        results.Fill(double.NaN);
        if (!DiseaseFree.Solve(inputs, time ?? plan.Model.Start))
        {
            return R0Status.NoDiseaseFreeState;
        }

        matrices.Call(DiseaseFree.Arguments, values);
        return DiseaseFree.Growth != 0 && DependsOnPopulationSize() ? R0Status.GrowsWithPopulation : FromMatrices(results);
    }

    /// <summary>R0 and its components, or an error that says why the model has none at these values.</summary>
    public double[] EvaluateOrExplain(params ReadOnlySpan<double> inputs)
    {
        var results = new double[plan.Names.Count];
        var status = Evaluate(inputs, results);
        return status == R0Status.Defined ? results : throw Explain(status);
    }

    /// <summary>The effective reproduction number at a state of the whole model, after <see cref="Evaluate"/> with the same inputs.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Effective(ReadOnlySpan<double> inputs, double time, ReadOnlySpan<double> states)
    {
        var (function, arguments) = anywhere ??= (plan.MatricesAnywhere.CreateCaller(), new double[inputs.Length + 1 + states.Length]);
        inputs.CopyTo(arguments);
        arguments[inputs.Length] = time;
        states.CopyTo(arguments.AsSpan(inputs.Length + 1));
        function.Call(arguments, values);
        Span<double> result = [double.NaN];
        FromMatrices(result);
        return result[0];
    }

    public InputException Explain(R0Status status)
    {
        var (code, message, remedy) = status switch
        {
            R0Status.NoDiseaseFreeState => (
                ErrorCode.NoDiseaseFreeState,
                $"Without infection, {string.Join(", ", plan.DiseaseFree.States.Take(12))} never settle(s), so R0 has no state to start from.",
                "Check births and deaths, or give the state with a line such as: disease_free S = 1000"
            ),
            R0Status.GrowsWithPopulation => (
                ErrorCode.NoDiseaseFreeState,
                "The population keeps growing or shrinking, and the rate of infection depends on its size, so R0 has no single value.",
                "Divide the infection rate by the total population, or give the state with a line such as: disease_free S = 1000"
            ),
            R0Status.NotFinite => (
                ErrorCode.UndefinedR0,
                "A rate has no finite slope at the disease-free state, as with I^0.7 or a division by an empty population.",
                "R0 needs infection that is proportional to the infected when they are few. Remove the infected line to go on without R0."
            ),
            R0Status.NeverClears => (
                ErrorCode.UndefinedR0,
                "Even with no new infections the infected would not die out, so R0 is infinite.",
                "Give every infected state a way out, and mark births into infected states as infection."
            ),
            _ => (
                ErrorCode.UndefinedR0,
                "A rate of new infection is negative.",
                "Check the signs of the parameters, and that new(...) holds a positive term."
            ),
        };
        return new(code, plan.Model.Place, message, remedy);
    }

    private Part PartOf(Pathway pathway, int route)
    {
        var loops = (pathway.Path ?? []).Select(state => plan.Pathways.Loops[state]).DistinctBy(loop => loop[0]);
        var entry = pathway.Path is null ? 0 : Array.IndexOf(entries, pathway.Path[0]);
        return new(route, pathway.Infecting, entry, pathway.Path, [.. loops.Select(loop => (loop, loop.Except(pathway.Path!).ToArray()))]);
    }

    /// <summary>Leaves the matrices of twice the population in place, which are the same unless this is true.</summary>
    private bool DependsOnPopulationSize()
    {
        var before = Magnitude();
        DiseaseFree.Arguments.CopyTo(doubled);
        for (var i = plan.DiseaseFree.ArgumentCount; i < doubled.Length; i++)
        {
            doubled[i] *= 2;
        }

        matrices.Call(doubled, values);
        var after = Magnitude();
        return Math.Abs(after.V - before.V) > 1e-10 * before.V || Math.Abs(after.F - before.F) > 1e-10 * before.F;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private (double V, double F) Magnitude()
    {
        double v = 0,
            f = 0;
        for (var i = 0; i < values.Length; i++)
        {
            (v, f) = i < n * n ? (v + Math.Abs(values[i]), f) : (v, f + Math.Abs(values[i]));
        }

        return (v, f);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private R0Status FromMatrices(Span<double> results)
    {
        var (vSize, fSize) = Magnitude();
        if (!double.IsFinite(vSize + fSize))
        {
            return R0Status.NotFinite;
        }

        // In a growing population the infected share must outgrow it. A shrinking one is judged by head counts.
        for (var i = 0; i < n; i++)
        {
            values[i * (n + 1)] += Math.Max(0, DiseaseFree.Growth);
        }

        if (!FindStays())
        {
            return R0Status.NeverClears;
        }

        Array.Clear(k);
        for (var t = 0; t < transmissions.Length; t++)
        {
            if (values[(n * n) + t] < -1e-9 * fSize)
            {
                return R0Status.NegativeInfection;
            }

            for (var e = 0; e < m; e++)
            {
                k[(transmissions[t].Entry * m) + e] += values[(n * n) + t] * stays[(e * n) + transmissions[t].Infecting];
            }
        }

        results[0] = perron.Of(k);
        if (results.Length > 1)
        {
            Split(results[1..]);
        }

        return R0Status.Defined;
    }

    /// <summary>The columns of V's inverse for the entries: the time that one new infection spends in each state.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private bool FindStays()
    {
        values.AsSpan(0, n * n).CopyTo(factors);
        if (SmallMatrix.Factor(factors, pivots, n) <= 0)
        {
            return false;
        }

        Array.Clear(stays);
        for (var e = 0; e < m; e++)
        {
            stays[(e * n) + entries[e]] = 1;
            SmallMatrix.Solve(factors, pivots, stays.AsSpan(e * n, n));
            if (!(stays[(e * n) + entries[e]] > 0))
            {
                return false;
            }
        }

        return true;
    }

    private void Split(Span<double> results)
    {
        // What a unit of time in a state adds to R0, by route and by the entry that the infection came in through.
        Array.Clear(worth);
        for (var t = 0; t < transmissions.Length; t++)
        {
            var (route, entry, infecting) = transmissions[t];
            for (var e = 0; e < m; e++)
            {
                worth[(((route * n) + infecting) * m) + e] += values[(n * n) + t] * perron.Projection[(e * m) + entry];
            }
        }

        for (var c = 0; c < components.Length; c++)
        {
            results[c] = 0;
            foreach (var part in components[c])
            {
                var at = ((part.Route * n) + part.Infecting) * m;
                for (var e = 0; part.Path is null && e < m; e++)
                {
                    results[c] += worth[at + e] * stays[(e * n) + part.Infecting];
                }

                results[c] += part.Path is null || part.Entry < 0 ? 0 : worth[at + part.Entry] * Share(part);
            }
        }
    }

    /// <summary>A path's share of V's inverse: its rates, times det(V without its states) / det(V), taken loop by loop.</summary>
    private double Share(Part part)
    {
        double share = 1;
        for (var i = 1; i < part.Path!.Length; i++)
        {
            share *= -values[(part.Path[i] * n) + part.Path[i - 1]];
        }

        foreach (var (loop, rest) in part.Loops)
        {
            share *= Minor(rest) / Minor(loop);
        }

        return share;
    }

    private double Minor(int[] states)
    {
        var size = states.Length;
        for (var i = 0; i < size * size; i++)
        {
            factors[i] = values[(states[i / size] * n) + states[i % size]];
        }

        return size == 0 ? 1
            : size == 1 ? factors[0]
            : SmallMatrix.Determinant(factors, pivots, size);
    }

    private sealed record Part(int Route, int Infecting, int Entry, int[]? Path, (int[] Loop, int[] Others)[] Loops);
}
