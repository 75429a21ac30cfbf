namespace HepBayes.Solving.Steady;

/// <summary>Tries infection in the empty infected states of a steady state, for a <see cref="SteadySearch"/>.</summary>
internal sealed class Seeding
{
    /// <summary>In units of the fastest rate's time. Slower growth than this is not seen.</summary>
    private const double LongestStay = 1e7;

    /// <summary>A share of the seed that is too small to show growth.</summary>
    private const double RoundOff = 1e-11;

    private readonly ISteadyEquations equations;
    private readonly int[] infected;
    private readonly int[] cells;
    private readonly double[] seed;
    private readonly double[] move;
    private readonly double[] cellSizes;
    private readonly int[] emptyInCell;
    private readonly int n;

    public Seeding(ISteadyEquations equations, StateKinds kinds)
    {
        this.equations = equations;
        (infected, _, cells) = kinds;
        n = cells.Length;
        seed = new double[n];
        move = new double[n];
        cellSizes = new double[n];
        emptyInCell = new int[n];
    }

    private Span<double> State => equations.State;

    public int EmptyInfected()
    {
        var count = 0;
        foreach (var i in infected)
        {
            count += State[i] == 0 ? 1 : 0;
        }

        return count;
    }

    /// <summary>
    /// Whether infection would grow in some empty infected states. The determinant's sign misses that where it would in
    /// two. For a seed v, (s - J)⁻¹ v is the time that it spends in each state, which is negative only where it grows.
    /// This leaves v in <see cref="seed"/>, and -s times that time in <see cref="move"/>.
    /// </summary>
    public bool CanBeInvaded()
    {
        equations.Evaluate(move);
        var shift = equations.FastestRate() / LongestStay;
        ChooseSeed();
        if (equations.Factor(shift) == 0)
        {
            Array.Clear(seed);
            Array.Clear(move);
            return false;
        }

        for (var i = 0; i < n; i++)
        {
            move[i] = -shift * seed[i];
        }

        equations.Solve(move);
        foreach (var i in infected)
        {
            if (seed[i] > 0 && move[i] > RoundOff * seed[i])
            {
                return true;
            }
        }

        return false;
    }

    /// <summary>
    /// Follows <see cref="CanBeInvaded"/>, and fills the empty infected states by a share of v - s (s - J)⁻¹ v. That
    /// adds v, and takes from the rest what keeps every conserved total.
    /// </summary>
    public void Seed(double share)
    {
        // What an empty state cannot give is a faint trace of the seed. It is left negative, so that totals hold.
        var y = State;
        foreach (var i in infected)
        {
            move[i] += seed[i];
        }

        for (var i = 0; i < n; i++)
        {
            share = y[i] > 0 && y[i] + move[i] < 0 ? Math.Min(share, 0.9 * y[i] / -move[i]) : share;
        }

        for (var i = 0; i < n; i++)
        {
            y[i] += share * move[i];
        }
    }

    /// <summary>Half as many as each cell holds. Where that is no one, a part of what the smallest holds.</summary>
    private void ChooseSeed()
    {
        var y = State;
        Array.Clear(cellSizes);
        Array.Clear(emptyInCell);
        for (var i = 0; i < n; i++)
        {
            cellSizes[cells[i]] += Math.Abs(y[i]);
        }

        foreach (var i in infected)
        {
            emptyInCell[cells[i]] += y[i] == 0 ? 1 : 0;
        }

        var smallest = cellSizes.Where(size => size > 0).DefaultIfEmpty(1).Min() / EmptyInfected();
        foreach (var i in infected)
        {
            var size = cellSizes[cells[i]] > 0 ? cellSizes[cells[i]] : smallest;
            seed[i] = y[i] == 0 ? 0.5 * size / emptyInCell[cells[i]] : 0;
        }
    }
}
