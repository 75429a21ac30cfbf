using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>Infected states that all give rise to each other, with new infections among them.</summary>
/// <param name="Label">Its route, if it has one of its own, or else the state that its new infections enter.</param>
/// <param name="States">Positions among the infected states.</param>
internal sealed record Strain(string Label, int[] States)
{
    /// <summary>The irreducible blocks of F - V. R0 is the largest of their own reproduction numbers.</summary>
    public static List<Strain> AllOf(Linearisation linear)
    {
        var n = linear.Size;
        var v = linear.Structure.WithoutInfection(linear.V);
        var links = Enumerable
            .Range(0, v.Length)
            .Where(i => v[i] != Expr.Zero)
            .Select(i => (From: i % n, To: i / n))
            .Concat(linear.Transmissions.Select(t => (From: t.Infecting, To: t.Entered)))
            .ToList();
        var forwards = links.ToLookup(link => link.From, link => link.To);
        var backwards = links.ToLookup(link => link.To, link => link.From);

        var blocks = new List<HashSet<int>>();
        foreach (var entry in linear.Entries.Where(entry => !blocks.Exists(block => block.Contains(entry))))
        {
            var block = Dependencies.Closure([entry], state => forwards[state]);
            block.IntersectWith(Dependencies.Closure([entry], state => backwards[state]));
            blocks.Add(block);
        }

        var strains = new List<Strain>();
        foreach (var block in blocks)
        {
            var inside = linear
                .Transmissions.Where(t => block.Contains(t.Entered) && block.Contains(t.Infecting))
                .ToList();
            if (inside.Count > 0)
            {
                var route = inside[0].Route;
                var isOwn = linear.Transmissions.All(t => (t.Route == route) == block.Contains(t.Entered));
                var isNamed = linear.Structure.Model.Names.ContainsKey(route);
                strains.Add(
                    new(isOwn && isNamed ? route : linear.Infected[inside[0].Entered].Name, [.. block.Order()])
                );
            }
        }

        return strains;
    }
}
