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
        var atStart = homes.ToDictionary(home => home, home => hosts.ReachedFrom(home, atStart: true));
        var ever = homes.ToDictionary(home => home, home => hosts.ReachedFrom(home, atStart: false));
        foreach (var state in initial.Keys.Except(hosts.NeverInfected))
        {
            var own = homes.FindAll(home => atStart[home].Contains(state));
            own = own.Count > 0 ? own : homes.FindAll(home => ever[home].Contains(state));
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
