using HepBayes.Solving.Lanes;
using HepBayes.Solving.Steady;

namespace HepBayes.Solving.Events;

/// <summary>Finds the steady state that a solve starts from, on one thread.</summary>
internal sealed class EquilibriumSearch : ISteadyEquations
{
    private readonly EquilibriumEquations equations;
    private readonly SteadySearch search;
    private readonly CompiledFunction.Caller guess;
    private readonly CompiledFunction.Caller ratesAt;
    private readonly CompiledFunction.Caller slopesAt;
    private readonly ShiftedJacobian slopes;
    private readonly double[] arguments;
    private readonly double[] first;

    public EquilibriumSearch(EquilibriumEquations equations)
    {
        this.equations = equations;
        search = new(this, equations.Kinds, equations.Tolerance);
        guess = equations.Guess.CreateCaller();
        ratesAt = equations.Rates.CreateCaller();
        slopesAt = equations.Slopes.CreateCaller();
        slopes = new(equations.Jacobian);
        first = new double[equations.States.Length];
        arguments = new double[equations.InputCount + first.Length];
    }

    public Span<double> State => arguments.AsSpan(equations.InputCount);

    public bool IsAtRest => false;

    /// <summary>Reads a lane's inputs, and writes its steady values after them. They are NaN if it has none.</summary>
    public bool Solve(LaneBuffer buffer, Slots inputs, int lane)
    {
        buffer.Read(inputs.First, lane, arguments.AsSpan(0, equations.InputCount));
        guess.Call(arguments, first);
        var isFound = (equations.Landmark is { } way && search.FromNear(first, way)) || search.From(first);
        for (var i = 0; i < first.Length; i++)
        {
            buffer[inputs.First + equations.InputCount + i, lane] = isFound ? State[i] : double.NaN;
        }

        return isFound;
    }

    /// <summary>See <see cref="EquilibriumEquations.Landmark"/>.</summary>
    public double[]? Landmark(double[] defaults)
    {
        defaults.CopyTo(arguments, 0);
        guess.Call(arguments, first);
        return equations.Kinds.Infected.Length > 0 && search.From(first) && search.IsEndemic
            ? [.. State.ToArray().Zip(first, (steady, initial) => steady - initial)]
            : null;
    }

    public void Evaluate(Span<double> rates) => ratesAt.Call(arguments, rates);

    public double Linearise()
    {
        slopesAt.Call(arguments, slopes.Values);
        slopes.DropNonFinite();
        return slopes.LargestOnDiagonal();
    }

    public int Factor(double shift) => slopes.Factor(shift);

    public void Solve(Span<double> vector) => slopes.Solve(vector);
}
