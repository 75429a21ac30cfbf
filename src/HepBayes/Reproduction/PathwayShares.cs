using HepBayes.Numerics;

namespace HepBayes.Reproduction;

/// <summary>What each pathway and component adds to the R0 that a matrix has weighed. For one thread.</summary>
internal sealed class PathwayShares
{
    /// <summary>A component below this share of R0 is what the iteration leaves of a part that does not lead.</summary>
    private const double MinShare = 1e-20;

    private readonly NextGeneration plan;
    private readonly NextGenerationMatrix matrix;
    private readonly Dictionary<(int Row, int Column), int> places;
    private readonly List<string> routes;
    private readonly PathwayPlan[][] components;
    private double[] minor = [];
    private int[] pivots = [];

    public PathwayShares(NextGeneration plan, NextGenerationMatrix matrix)
    {
        this.plan = plan;
        this.matrix = matrix;
        places = plan.Linear.V.Index().ToDictionary(entry => (entry.Item.Row, entry.Item.Column), entry => entry.Index);
        routes = [.. plan.Linear.Routes];
        components = [.. plan.Pathways.Components.Select(component => component.Pathways.Select(PlanOf).ToArray())];
    }

    public double Of(Pathway pathway) => Of(PlanOf(pathway));

    public void WriteComponents(double r0, Span<double> results)
    {
        for (var c = 0; c < components.Length; c++)
        {
            double sum = 0;
            foreach (var pathway in components[c])
            {
                sum += Of(pathway);
            }

            results[c] = Math.Abs(sum) < MinShare * r0 ? 0 : sum;
        }
    }

    private PathwayPlan PlanOf(Pathway pathway)
    {
        var path = pathway.Path ?? [];
        int[] Places(int[] states) =>
            [.. states.SelectMany(row => states.Select(column => places.GetValueOrDefault((row, column), -1)))];
        var loops = path.Select(state => plan.Pathways.Loops[state]).Distinct();
        return new(
            routes.IndexOf(pathway.Route),
            pathway.Infecting,
            pathway.Path?[0],
            [.. path.Skip(1).Zip(path).Select(move => places[move])],
            [.. loops.Select(loop => (Places(loop), Places([.. loop.Except(path)])))]
        );
    }

    /// <summary>
    /// A path's share of V's inverse is its rates, times det(V without its states) / det(V), loop by loop.
    /// </summary>
    private double Of(PathwayPlan pathway)
    {
        var worth = matrix.Worth(pathway.Route, pathway.Infecting);
        if (pathway.Entry is not { } entry)
        {
            return worth * matrix.Stays[pathway.Infecting];
        }

        var stay = matrix.Entering[entry];
        foreach (var move in pathway.Moves)
        {
            stay *= -matrix.Values[move];
        }

        foreach (var (loop, others) in pathway.Loops)
        {
            stay *= Minor(others) / Minor(loop);
        }

        return worth * stay;
    }

    private double Minor(int[] entries)
    {
        var size = (int)Math.Sqrt(entries.Length);
        if (size > pivots.Length)
        {
            minor = new double[entries.Length];
            pivots = new int[size];
        }

        for (var i = 0; i < entries.Length; i++)
        {
            minor[i] = entries[i] < 0 ? 0 : matrix.Values[entries[i]];
        }

        return size == 1 ? minor[0] : SmallMatrix.Determinant(minor, pivots, size);
    }

    /// <summary>Moves and minors are given by the places of their entries in V, or -1 for zero.</summary>
    private sealed record PathwayPlan(
        int Route,
        int Infecting,
        int? Entry,
        int[] Moves,
        (int[] Loop, int[] Others)[] Loops
    );
}
