using HepBayes.Language;

namespace HepBayes.Reproduction;

/// <summary>R0 and the next-generation matrix, added up over all groups but one.</summary>
/// <param name="Caused">What the people in each level add to R0 by infecting others.</param>
/// <param name="Offspring">
/// For a new infection in each level, the infections that it causes in each. Null for a level in which the leading
/// strain has none. Within a level new infections keep their stable mix, so the spectral radius is still R0.
/// </param>
internal sealed record GroupFold(Group Group, double[] Caused, double[]?[] Offspring)
{
    /// <summary>For each group that the infection crosses.</summary>
    /// <param name="matrix">Just after it weighed R0.</param>
    public static List<GroupFold> AllOf(NextGeneration plan, NextGenerationMatrix matrix)
    {
        var cells = plan.Model.InfectedCells();
        var crossed = plan.Model.Groups.Except(Strain.Uncrossed(plan.Strains, plan.Model));
        return
        [
            .. from g in crossed
            let levels = Array.ConvertAll(cells, cell => cell?.Level(g) ?? -1)
            where g.Count > 1 && Array.Exists(levels, level => level >= 0)
            select Of(g, levels, plan.Linear, matrix),
        ];
    }

    /// <summary>Whether every new infection has a level, so that the matrix holds them all.</summary>
    public bool IsWhole { get; private init; }

    private static GroupFold Of(Group group, int[] levels, Linearisation linear, NextGenerationMatrix matrix)
    {
        double[] ByLevel(Func<int, double> value)
        {
            var sums = new double[group.Count];
            for (var state = 0; state < levels.Length; state++)
            {
                sums[Math.Max(0, levels[state])] += levels[state] < 0 ? 0 : value(state);
            }

            return sums;
        }

        var caused = ByLevel(state => matrix.WorthOfStay(state) * matrix.Stays[state]);
        var entering = ByLevel(state => matrix.Entering[state]);
        double[] OneIn(int level) =>
            [.. matrix.Entering.Select((share, i) => levels[i] == level && share > 0 ? share / entering[level] : 0)];
        var offspring = matrix.Offspring([.. Enumerable.Range(0, group.Count).Select(OneIn)]);
        return new(
            group,
            caused,
            [.. offspring.Select((some, level) => entering[level] > 0 ? ByLevel(state => some[state]) : null)]
        )
        {
            IsWhole = linear.Entries.All(entry => levels[entry] >= 0),
        };
    }
}
