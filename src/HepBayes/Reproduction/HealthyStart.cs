using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction;

/// <summary>
/// The population before the disease came: everyone who starts infected, or in a state reached only through infection, goes back to
/// the susceptible states they came from. A closed population has many disease-free states, and this picks the one that keeps its total.
/// </summary>
internal static class HealthyStart
{
    /// <summary>The starting value of every uninfected state, in terms of the initial conditions.</summary>
    public static Dictionary<Expr, Expr> Of(Model model, Linearisation linear)
    {
        var initial = model.States.ToDictionary(s => s.Symbol, s => s.Initial);
        var uninfected = initial.Keys.Except(linear.Infected).ToList();
        var (feeds, infects) = Links(model, linear, uninfected);
        var susceptible = uninfected.Where(infects.Contains).ToList();
        var neverInfected = Dependencies.Closure(susceptible, state => feeds[state].Intersect(uninfected));
        var reached = susceptible.ToDictionary(s => s, s => Dependencies.Closure(infects[s], state => feeds[state].Except(neverInfected)));

        var start = uninfected.ToDictionary(state => state, state => initial[state]);
        foreach (var state in initial.Keys.Except(neverInfected))
        {
            var homes = susceptible.Where(s => reached[s].Contains(state)).ToList();
            var room = Expr.Sum(homes.Select(home => initial[home]));
            foreach (var home in homes)
            {
                start[home] += initial[state] * (homes.Count == 1 ? 1 : Expr.If(room > 0, initial[home] / room, 1.0 / homes.Count));
            }

            if (homes.Count > 0 && start.ContainsKey(state))
            {
                start[state] = 0;
            }
        }

        return start;
    }

    /// <summary>Who moves where: from the flows where there are flows, and from the signs of slopes where there are equations.</summary>
    private static (ILookup<Expr, Expr> Feeds, ILookup<Expr, Expr> Infects) Links(Model model, Linearisation linear, List<Expr> uninfected)
    {
        var inner = model.Flows.Where(flow => flow is { From: not null, To: not null }).ToList();
        var links = inner.Select(flow => (From: Expr.State(flow.From!), To: Expr.State(flow.To!), flow.IsInfection)).ToList();
        foreach (var state in model.StatesWithoutFlows().Select(s => s.Symbol))
        {
            var inflow = Array.IndexOf(linear.Infected, state) is >= 0 and var i ? linear.NewInfections[i] : Expr.Zero;
            links.AddRange(Raisers(inflow, 0).Intersect(uninfected).Where(LosesPeople).Select(from => (from, state, true)));
            links.AddRange(Raisers(linear.Rates[state] - inflow, 1e-12).Where(from => from != state).Select(from => (from, state, false)));
        }

        return (
            links.Where(l => !l.IsInfection).ToLookup(l => l.From, l => l.To),
            links.Where(l => l.IsInfection).ToLookup(l => l.From, l => l.To)
        );

        bool LosesPeople(Expr state) => linear.Rates[state].Find(Op.State).Intersect(linear.Infected).Any();

        // The states that raise a rate, judged where little is infected and everything else is small and positive.
        IEnumerable<Expr> Raisers(Expr rate, double least)
        {
            var states = rate.Find(Op.State);
            var slopes = new[] { rate }
                .Jacobian(states)
                .Evaluate(e =>
                    e.Op != Op.State ? 0.1
                    : linear.Infected.Contains(e) ? 1e-18
                    : 0.01
                );
            return states.Where((_, i) => slopes[i] > least);
        }
    }
}
