using System.Runtime.CompilerServices;
using HepBayes.Reproduction.Equilibria;
using HepBayes.Reproduction.Seasons;

namespace HepBayes.Reproduction;

/// <summary>
/// Evaluates a <see cref="NextGeneration"/> on one thread. Its properties describe the latest evaluation.
/// </summary>
internal sealed class R0Calculator
{
    /// <summary>A closed population has drifted until no one can be infected if R0 has fallen to this share.</summary>
    private const double SpentShare = 1e-5;

    private readonly NextGeneration plan;
    private readonly SteadyFunction.Caller matrices;
    private readonly SteadySolver settling;
    private readonly PeriodicCalculator? seasons;
    private readonly PulsedCalculator? pulses;
    private readonly double[] doubled;
    private readonly bool mixesCohorts;
    private SteadySolver? holding;
    private (SteadyFunction.Caller Function, NextGenerationMatrix Matrix, double[] Arguments)? anywhere;

    public R0Calculator(NextGeneration plan)
    {
        this.plan = plan;
        matrices = plan.Matrices.CreateCaller();
        settling = new(plan.DiseaseFree);
        DiseaseFree = settling;
        Matrix = new(plan.Linear, plan.Strains);
        Shares = new(plan, Matrix);
        seasons = plan.Seasons is null ? null : new(plan, Matrix, Shares);
        pulses = plan.Pulses is null ? null : new(plan, Shares);
        doubled = new double[settling.Arguments.Length];
        mixesCohorts = plan.Linear.Stays.Mixed.Exists(plan.Structure.IsInfected);
    }

    /// <summary>
    /// Holds the disease-free state and the growth rate. In a seasonal model they are those at the start.
    /// </summary>
    public SteadySolver DiseaseFree { get; private set; }

    /// <summary>In a seasonal model, it holds the rates averaged over the period.</summary>
    public NextGenerationMatrix Matrix { get; }

    public PathwayShares Shares { get; }

    /// <summary>Null unless the rates repeat and really vary, so that R0 is the periodic one.</summary>
    public IPeriodicR0? Periodic { get; private set; }

    /// <summary>Whether R0 is for the start, because a closed population drifts until no one can be infected.</summary>
    public bool IsForStart => DiseaseFree != settling;

    /// <summary>
    /// If a closed population drifts to a state in which some can be infected, R0 before it does. Else NaN.
    /// </summary>
    public double BeforeDrift { get; private set; }

    /// <summary>
    /// Writes R0 and, if there is room, all the plan's other names. They are NaN unless R0 is defined.
    /// </summary>
    /// <param name="time">When the rates are read. The default is the model's start.</param>
    public R0Status Evaluate(ReadOnlySpan<double> inputs, Span<double> results, double? time = null)
    {
        results.Fill(double.NaN);
        Periodic = null;
        if (mixesCohorts)
        {
            return R0Status.MixedCohorts;
        }

        if (pulses is not null)
        {
            var pulsed = plan.Pulses!.Obstacle ?? ForPulses(pulses, inputs, results, time ?? plan.Model.Start);
            results[..(pulsed == R0Status.Defined ? 0 : results.Length)].Fill(double.NaN);
            return pulsed;
        }

        var status = ForFixedRates(inputs, results, time ?? plan.Model.Start);
        return seasons is null ? status : ForSeasons(seasons, status, inputs, results, time ?? plan.Model.Start);
    }

    /// <summary>
    /// The values of all the plan's names, or an error that says why the model has no R0 at these inputs.
    /// </summary>
    public double[] EvaluateOrExplain(params ReadOnlySpan<double> inputs)
    {
        var results = new double[plan.Names.Count];
        var status = Evaluate(inputs, results);
        return status == R0Status.Defined ? results : throw Explain(status);
    }

    /// <summary>
    /// The effective reproduction number at a state of the whole model, after <see cref="Evaluate"/>.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public double Effective(ReadOnlySpan<double> inputs, double time, ReadOnlySpan<double> states)
    {
        anywhere ??= (
            plan.Anywhere.Function.CreateCaller(),
            new(plan.Anywhere.Linear, plan.Anywhere.Strains),
            new double[plan.Arguments.Count + states.Length]
        );
        var (function, matrix, arguments) = anywhere.Value;
        plan.Arguments.Fill(arguments, inputs, time);
        arguments[plan.Arguments.GrowthAt] = DiseaseFree.Growth;
        states.CopyTo(arguments.AsSpan(plan.Arguments.Count));
        function.Call(arguments, matrix.Values);
        matrix.Solve(out var effective);
        return effective;
    }

    public InputException Explain(R0Status status) =>
        R0Refusal.Of(status, plan, plan.Linear.Infected[Matrix.Lasting].Name);

    private static bool Differ((double V, double F) one, (double V, double F) other) =>
        Math.Abs(other.V - one.V) > 1e-10 * one.V || Math.Abs(other.F - one.F) > 1e-10 * one.F;

    private R0Status ForFixedRates(ReadOnlySpan<double> inputs, Span<double> results, double time)
    {
        BeforeDrift = double.NaN;
        var isSettled = settling.Solve(inputs, time);
        var status = isSettled ? At(settling, results) : R0Status.NoDiseaseFreeState;
        DiseaseFree = settling;
        if (plan.DiseaseFree.Held is not { } held || (status == R0Status.Defined && !settling.HasMoved))
        {
            return status;
        }

        holding ??= new(held);
        var settled = results[0];
        if (holding.Solve(inputs, time) && At(holding, results) == R0Status.Defined)
        {
            if (status != R0Status.Defined || settled < SpentShare * results[0])
            {
                return R0Status.Defined;
            }

            BeforeDrift = results[0];
        }

        results.Fill(double.NaN);
        DiseaseFree = settling;
        return isSettled ? At(settling, results) : status;
    }

    private R0Status ForPulses(
        PulsedCalculator periodic,
        ReadOnlySpan<double> inputs,
        Span<double> results,
        double time
    )
    {
        var spread = ForFixedRates(inputs, results, time);
        if (spread is not (R0Status.Defined or R0Status.GrowsWithPopulation))
        {
            return spread;
        }

        // Births in pulses may keep a population level that would grow if they were spread, and the reverse.
        double[] guesses = [.. Matrix.Roots];
        var status = periodic.Begin(inputs, time, DiseaseFree, IsForStart);
        if (status == R0Status.Defined && (spread != R0Status.Defined || DiseaseFree.Growth != 0))
        {
            status = At(DiseaseFree, results);
            guesses = spread == R0Status.Defined ? guesses : [.. Matrix.Roots];
        }

        Periodic = periodic;
        return status == R0Status.Defined ? periodic.Solve(guesses, results) : status;
    }

    private R0Status ForSeasons(
        PeriodicCalculator periodic,
        R0Status forFixedRates,
        ReadOnlySpan<double> inputs,
        Span<double> results,
        double time
    )
    {
        var followsOrbit = plan.Seasons!.HasOrbit && !IsForStart;
        if (
            !followsOrbit
            && forFixedRates
                is R0Status.NoDiseaseFreeState
                    or R0Status.GrowsWithPopulation
                    or R0Status.PopulationsDiverge
        )
        {
            return forFixedRates;
        }

        var atStart = results[0];
        if (!periodic.Begin(inputs, time, DiseaseFree, followsOrbit))
        {
            results.Fill(double.NaN);
            return R0Status.NoDiseaseFreeState;
        }

        var status = At(DiseaseFree, results);
        atStart = double.IsNaN(atStart) ? results[0] : atStart;
        if (periodic.Varies && status is not (R0Status.GrowsWithPopulation or R0Status.PopulationsDiverge))
        {
            Periodic = periodic;
            status = periodic.Solve(results);
        }

        if (status != R0Status.Defined)
        {
            results.Fill(double.NaN);
        }
        else if (results.Length > 1)
        {
            results[^1] = atStart;
        }

        return status;
    }

    private R0Status At(SteadySolver state, Span<double> results)
    {
        DiseaseFree = state;
        (double V, double F)? ifDoubled = state.Growth != 0 ? MagnitudeIfDoubled() : null;
        matrices.Call(state.Arguments, Matrix.Values);
        if (ifDoubled is { } other && Differ(Matrix.Magnitude(), other))
        {
            return R0Status.GrowsWithPopulation;
        }

        if (state.LeavesOneBehind())
        {
            return R0Status.PopulationsDiverge;
        }

        var status = Matrix.Solve(out results[0]);
        if (status == R0Status.Defined && results.Length > 1)
        {
            Matrix.Weigh(results[0]);
            Shares.WriteComponents(results[0], results[1..]);
            Matrix.Roots.AsSpan(0, plan.Strains.Count > 1 ? plan.Strains.Count : 0).CopyTo(results[plan.StrainsAt..]);
        }

        return status;
    }

    /// <summary>The size of the matrices for twice the population.</summary>
    private (double V, double F) MagnitudeIfDoubled()
    {
        DiseaseFree.Arguments.CopyTo(doubled);
        for (var i = plan.Arguments.Count; i < doubled.Length; i++)
        {
            doubled[i] *= 2;
        }

        matrices.Call(doubled, Matrix.Values);
        return Matrix.Magnitude();
    }
}
