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

    /// <summary>Everything that can be reached from <paramref name="start"/>, itself included.</summary>
    public static HashSet<T> Closure<T>(IEnumerable<T> start, Func<T, IEnumerable<T>> next)
    {
        var reached = new HashSet<T>(start);
        var pending = new Stack<T>(reached);
        while (pending.TryPop(out var item))
        {
            foreach (var neighbour in next(item).Where(reached.Add))
            {
                pending.Push(neighbour);
            }
        }

        return reached;
    }
}
