using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>
/// The population before the disease came: everyone who starts infected, or in a state reached only through infection,
/// goes back to the susceptible states they came from. A closed population has many disease-free states, and this
/// picks the one that keeps its total.
/// </summary>
internal static class HealthyStart
{
    /// <summary>The starting value of every uninfected state, in terms of the initial conditions.</summary>
    public static Dictionary<Expr, Expr> Of(InfectionStructure structure)
    {
        var hosts = structure.Hosts;
        var initial = structure.Model.States.ToDictionary(s => s.Symbol, s => s.Initial);
        var start = initial.Where(pair => !structure.IsInfected(pair.Key)).ToDictionary();
        var homes = hosts.Susceptible.Where(hosts.NeverInfected.Contains).ToList();
        var cells = structure.Model.States.ToDictionary(s => s.Symbol, s => (s.Element?.Shape, s.Element?.Cell));
        Lazy<ILookup<Expr, Expr>> HomesBy(bool atStart, bool inCell) =>
            new(() =>
                homes
                    .SelectMany(
                        home => hosts.ReachedFrom(home, atStart, state => !inCell || cells[state] == cells[home]),
                        (home, state) => (home, state)
                    )
                    .ToLookup(link => link.state, link => link.home)
            );

        // People go back within their own cell if they can, and by the flows that run at the start if those reach them.
        Lazy<ILookup<Expr, Expr>>[] ways =
        [
            HomesBy(true, true),
            HomesBy(false, true),
            HomesBy(true, false),
            HomesBy(false, false),
        ];
        foreach (var state in initial.Keys.Except(hosts.NeverInfected))
        {
            var own = ways.Select(way => way.Value[state].ToList()).FirstOrDefault(found => found.Count > 0) ?? [];
            var room = Expr.Sum(own.Select(home => initial[home]));
            foreach (var home in own)
            {
                var share = own.Count == 1 ? 1 : Expr.If(room > 0, initial[home] / room, 1.0 / own.Count);
                start[home] += initial[state] * share;
            }

            // Where the susceptible are no state, as with let S = N - I - R, emptying R is what sends its people back.
            if (start.ContainsKey(state) && (own.Count > 0 || SpreadsWithout(structure, state)))
            {
                start[state] = 0;
            }
        }

        return start;
    }

    private static bool SpreadsWithout(InfectionStructure structure, Expr state)
    {
        var marks = structure.Rates.Values.Find(Op.New);
        var without = marks.Evaluate(ReferenceValues.Without(new HashSet<Expr> { state }, structure.Values.InGeneral));
        return marks.Evaluate(structure.Values.InGeneral).Zip(without).All(rate => rate.First <= 0 || rate.Second > 0);
    }
}
