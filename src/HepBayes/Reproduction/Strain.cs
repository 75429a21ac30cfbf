using HepBayes.Language;
using HepBayes.Numerics.Sparse;

namespace HepBayes.Reproduction;

/// <summary>
/// Infected states that all give rise to each other, with new infections among them: a strain, or a group that the
/// infection does not cross.
/// </summary>
/// <param name="Label">Its route, if it has one of its own, or else the state that its new infections enter.</param>
/// <param name="States">Positions among the infected states.</param>
/// <param name="Entries">Those of them that new infections enter.</param>
/// <param name="Hubs">The columns of F's hubs through which they infect each other.</param>
internal sealed record Strain(string Label, int[] States, int[] Entries, int[] Hubs)
{
    /// <summary>The irreducible blocks of F - V. R0 is the largest of their own reproduction numbers.</summary>
    public static List<Strain> AllOf(Linearisation linear)
    {
        var n = linear.Size;
        var f = linear.F;
        int Target(int row) => row < f.Roots ? linear.Inflows[row].Entered : n + row - f.Roots;
        var blocks = StrongComponents.Of(
            n + f.Hubs,
            linear.Moves.Concat(f.Slopes.Select(s => (s.Column, Target(s.Row))))
        );
        var owners = StrongComponents.Membership(blocks);
        var entering = f
            .Slopes.Where(slope => slope.Row < f.Roots)
            .Select(slope => (Inflow: linear.Inflows[slope.Row], Source: owners[slope.Column]))
            .Distinct()
            .ToList();
        var routes = entering.ToLookup(link => owners[link.Inflow.Entered], link => link.Inflow.Route);
        var targets = entering.ToLookup(link => link.Inflow.Route, link => owners[link.Inflow.Entered]);
        string Label(Inflow first, int block) =>
            routes[block].All(route => route == first.Route)
            && targets[first.Route].All(target => target == block)
            && linear.Structure.Model.Names.ContainsKey(first.Route)
                ? first.Route
                : linear.Infected[first.Entered].Name;

        var strains =
            from link in entering
            where owners[link.Inflow.Entered] == link.Source
            group link.Inflow by link.Source into inside
            let entries = inside.Select(inflow => inflow.Entered).Distinct().Order().ToArray()
            let block = blocks[inside.Key]
            orderby entries[0]
            select new Strain(
                Label(inside.First(), inside.Key),
                Array.FindAll(block, i => i < n),
                entries,
                Array.FindAll(block, i => i >= n)
            );
        return InGroups([.. strains], linear.Structure.Model);
    }

    /// <summary>The groups that no strain crosses, though they have several levels with infection.</summary>
    public static List<Group> Uncrossed(IReadOnlyList<Strain> strains, Model model)
    {
        var cells = model.InfectedCells();
        bool IsUncrossed(Group group) =>
            strains.All(strain =>
                strain.States.All(i =>
                    cells[i]?.Level(group) is { } level && level == cells[strain.States[0]]?.Level(group)
                )
            ) && strains.DistinctBy(strain => cells[strain.States[0]]!.Level(group)).Skip(1).Any();
        return [.. model.Groups.Where(IsUncrossed).OrderBy(group => group.Rank)];
    }

    /// <summary>Names the strains by their levels, and by their own labels too where several share those.</summary>
    private static List<Strain> InGroups(List<Strain> strains, Model model)
    {
        var groups = Uncrossed(strains, model);
        var cells = model.InfectedCells();
        string Levels(Strain strain) =>
            string.Join(',', groups.Select(group => group.Levels[cells[strain.States[0]]!.Level(group)!.Value]));
        string Own(Strain strain) => strain.Label.Split('[')[0];
        Func<Strain, string>[] namings =
        [
            Levels,
            strain => groups.Count == 0 ? Own(strain) : $"{Own(strain)},{Levels(strain)}",
            strain => strain.Label,
        ];
        var name = namings.First(naming =>
            naming == namings[^1] || strains.DistinctBy(naming).Count() == strains.Count
        );
        return strains.ConvertAll(strain => strain with { Label = name(strain) });
    }
}
