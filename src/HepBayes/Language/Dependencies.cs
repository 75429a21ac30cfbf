using HepBayes.Symbolic;

namespace HepBayes.Language;

internal static class Dependencies
{
    /// <summary>
    /// Each item after the items it uses (Kahn's algorithm). Items on a cycle, and those that use them, are left out.
    /// </summary>
    public static List<T> Order<T>(IReadOnlyList<T> items, Func<T, Expr> symbol, Func<T, IEnumerable<Expr>> uses)
    {
        var users = items.ToDictionary(symbol, _ => new List<int>());
        var waiting = new int[items.Count];
        for (var i = 0; i < items.Count; i++)
        {
            foreach (var used in uses(items[i]).Where(users.ContainsKey))
            {
                users[used].Add(i);
                waiting[i]++;
            }
        }

        var order = items.Where((_, i) => waiting[i] == 0).ToList();
        for (var done = 0; done < order.Count; done++)
        {
            order.AddRange(users[symbol(order[done])].Where(user => --waiting[user] == 0).Select(user => items[user]));
        }

        return order;
    }

    /// <summary>The states in some expressions, those in the rates of these, and so on.</summary>
    public static HashSet<Expr> StatesBehind(IEnumerable<Expr> expressions, IReadOnlyDictionary<Expr, Expr> rates)
    {
        Func<Expr, Expr?> withoutStates = node => node.Has(Uses.State) ? null : node;
        using var walk = Walk.Of(expressions, withoutStates);
        var states = new HashSet<Expr>();
        for (var at = 0; at < walk.Count; at++)
        {
            if (walk.Nodes[at] is { Op: Op.State } state)
            {
                states.Add(state);
                walk.Add([rates[state]], withoutStates);
            }
        }

        return states;
    }

    /// <summary>Some states, those whose rates use them, and so on.</summary>
    public static HashSet<Expr> StatesAhead(IEnumerable<Expr> states, IReadOnlyDictionary<Expr, Expr> rates)
    {
        using var walk = Walk.Of(rates.Keys.Concat(rates.Values), node => node.Has(Uses.State) ? null : node);

        // Each node's readers are a chain of links, which are counted from 1.
        var firstLinks = new int[walk.Count];
        List<(int Reader, int Next)> links = [default];
        for (var at = 0; at < walk.Count; at++)
        {
            var node = walk.Nodes[at];
            foreach (
                var used in node.Op == Op.State ? [rates[node]]
                : node.Has(Uses.State) ? node.Operands
                : []
            )
            {
                links.Add((at, firstLinks[walk[used]]));
                firstLinks[walk[used]] = links.Count - 1;
            }
        }

        var isReached = new bool[walk.Count];
        var pending = new Stack<int>(states.Select(state => walk[state]));
        while (pending.TryPop(out var at))
        {
            for (var link = isReached[at] ? 0 : firstLinks[at]; link != 0; link = links[link].Next)
            {
                pending.Push(links[link].Reader);
            }

            isReached[at] = true;
        }

        return [.. rates.Keys.Where(state => isReached[walk[state]])];
    }

    /// <summary>Everything that can be reached from <paramref name="start"/>, itself included.</summary>
    public static HashSet<T> Closure<T>(IEnumerable<T> start, Func<T, IEnumerable<T>> next)
    {
        var reached = new HashSet<T>(start);
        var pending = new Stack<T>(reached);
        while (pending.TryPop(out var item))
        {
            foreach (var neighbour in next(item))
            {
                if (reached.Add(neighbour))
                {
                    pending.Push(neighbour);
                }
            }
        }

        return reached;
    }
}
