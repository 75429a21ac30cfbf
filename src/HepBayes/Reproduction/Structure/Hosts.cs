using HepBayes.Language;
using HepBayes.Numerics.Sparse;
using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>Which states hold people or other hosts, who can be infected, and who has never been.</summary>
internal sealed class Hosts
{
    private readonly IReadOnlyList<Transfer> transfers;
    private readonly HashSet<Expr> infected;
    private readonly ReferenceValues values;
    private readonly ILookup<Expr?, Transfer> leaving;
    private readonly HashSet<Transfer> running;
    private readonly HashSet<Transfer> exposures;

    /// <summary>For each node of a transfer's rate, up to two of the states in it.</summary>
    private readonly Dictionary<Expr, Expr[]> someStates = [];

    public Hosts(Model model, Transfers found, ReferenceValues values)
    {
        this.values = values;
        transfers = found.All;
        infected = [.. model.Infected.Select(Expr.State)];
        leaving = transfers.ToLookup(transfer => transfer.From);
        running = [.. Where(transfers, values.AtStart, rate => rate != 0)];

        foreach (var node in transfers.Select(transfer => transfer.Rate).Nodes(node => !node.Has(Uses.State)))
        {
            someStates[node] =
                node.Op == Op.State ? [node]
                : node.Has(Uses.State) ? TwoOf(node.Operands)
                : [];
        }

        var contacts = transfers.Where(IsContact).ToList();
        var feeding = transfers.Except(contacts).Where(transfer => transfer.From is not null).ToLookup(t => t.To);
        Incubating = Dependencies.Closure(infected, state => feeding[state].Select(transfer => transfer.From!));
        exposures = [.. contacts.Where(contact => contact.IsMarked), .. GrowingWithInfection(contacts)];
        Susceptible = [.. exposures.Select(exposure => exposure.From!).Distinct()];
        NeverInfected = FindNeverInfected(model);
        Populations = FindPopulations(found.Totals);
        People = [.. Populations.SelectMany(population => population)];

        var growing = Arrivals().Where(arrival => arrival.Rate.Mentions(arrival.To) || !arrival.Rate.Has(Uses.State));
        var born = growing.Select(arrival => arrival.To).ToHashSet();
        Closed = [.. Populations.Where(population => !population.Overlaps(born)).SelectMany(population => population)];
    }

    /// <summary>The transfers by which the uninfected catch the infection, whether or not they are marked.</summary>
    public IReadOnlyCollection<Transfer> Exposures => exposures;

    /// <summary>The states that exposures leave.</summary>
    public IReadOnlyList<Expr> Susceptible { get; }

    /// <summary>The infected states, and those that lead to one with no further contact.</summary>
    public HashSet<Expr> Incubating { get; }

    /// <summary>
    /// The states that can hold someone who was never infected, and those that infection does not reach.
    /// </summary>
    public HashSet<Expr> NeverInfected { get; }

    /// <summary>The states of each host species, or of each group that no one leaves.</summary>
    public IReadOnlyList<HashSet<Expr>> Populations { get; }

    public HashSet<Expr> People { get; }

    /// <summary>The states of the populations that have neither births nor arrivals.</summary>
    public HashSet<Expr> Closed { get; }

    /// <summary>Where the infection takes someone who is in a susceptible state.</summary>
    /// <param name="atStart">Whether to leave out the flows that are zero at the start.</param>
    /// <param name="within">The states that may be passed.</param>
    public HashSet<Expr> ReachedFrom(Expr susceptible, bool atStart, Func<Expr, bool> within)
    {
        IEnumerable<Expr> Next(IEnumerable<Transfer> ways) =>
            ways.Where(way => !atStart || IsRunning(way))
                .Select(way => way.To)
                .Where(s => !NeverInfected.Contains(s) && within(s));
        return Dependencies.Closure(Next(leaving[susceptible].Where(exposures.Contains)), state =>
            Next(leaving[state])
        );
    }

    /// <summary>
    /// Whether those who make an unmarked transfer meet a mark of new infection before they are well again.
    /// </summary>
    public bool LeadsToMark(Transfer exposure)
    {
        IEnumerable<Transfer> Onwards(Expr state) =>
            leaving[state].Where(next => Incubating.Contains(next.To) && !exposures.Contains(next));
        var reached = Dependencies.Closure([exposure.To], state => Onwards(state).Select(next => next.To));
        return reached.SelectMany(Onwards).Any(next => next.IsMarked && !IsSuperinfection(next));
    }

    private static IEnumerable<Transfer> Where(
        IReadOnlyList<Transfer> some,
        Func<Expr, double> symbol,
        Func<double, bool> holds
    )
    {
        var rates = some.Select(transfer => transfer.Rate).ToList().Evaluate(symbol);
        return some.Where((_, i) => holds(rates[i]));
    }

    private Expr[] TwoOf(Expr[] operands)
    {
        Expr[] found = [];
        foreach (var operand in operands)
        {
            var more = someStates[operand];
            found =
                found is [var one] && more is [var other] && one != other ? [one, other]
                : more.Length > found.Length ? more
                : found;
        }

        return found;
    }

    private bool IsSuperinfection(Transfer transfer) =>
        !transfer.Rate.Has(Uses.Lag) && someStates[transfer.Rate].Length > 1;

    private bool IsRunning(Transfer transfer) => running.Contains(transfer) || exposures.Contains(transfer);

    /// <summary>
    /// A rate that leaves an uninfected state and depends on others, unless it only ends a fixed stay.
    /// </summary>
    private bool IsContact(Transfer transfer)
    {
        if (transfer.From is not { } from || infected.Contains(from))
        {
            return false;
        }

        return someStates[transfer.Rate].Any(state => state != from)
            && (!transfer.Rate.Has(Uses.Lag) || transfer.Rate.Mentions(from));
    }

    private IEnumerable<Transfer> GrowingWithInfection(List<Transfer> contacts)
    {
        var unmarked = contacts.FindAll(contact => !contact.IsMarked && Incubating.Contains(contact.To));
        var rates = unmarked.ConvertAll(contact => contact.Rate);
        var with = rates.Evaluate(values.InGeneral);
        var without = rates.Evaluate(ReferenceValues.Without(infected, values.InGeneral));
        return unmarked.Where((_, i) => with[i] > without[i] * (1 + 1e-12));
    }

    /// <summary>What enters from outside at the start, and would do so without the infection.</summary>
    private IEnumerable<Transfer> Arrivals() =>
        Where([.. leaving[null]], ReferenceValues.Without(infected, values.AtStart), rate => rate > 0);

    private HashSet<Expr> FindNeverInfected(Model model)
    {
        var naive = NaiveStates();
        var afterInfection = Dependencies.Closure(infected.Concat(exposures.Select(exposure => exposure.To)), state =>
            leaving[state].Select(transfer => transfer.To).Where(to => !naive.Contains(to))
        );
        var entered = Arrivals().Where(arrival => someStates[arrival.Rate] is not [var only] || only != arrival.To);
        var sources = model.States.Select(s => s.Symbol).Except(afterInfection).Concat(entered.Select(a => a.To));
        return Dependencies.Closure(sources.Except(infected), state =>
            leaving[state]
                .Where(next => running.Contains(next) && !exposures.Contains(next) && !infected.Contains(next.To))
                .Select(next => next.To)
        );
    }

    /// <summary>
    /// The susceptible states that come first: no other leads to them. Where several lead to each other, those that
    /// are born into come first, or else the most susceptible.
    /// </summary>
    private HashSet<Expr> NaiveStates()
    {
        var moves = transfers.Where(move => move.From is not null && IsRunning(move)).ToList();
        var numbers = moves
            .SelectMany(move => new[] { move.From!, move.To })
            .Distinct()
            .Index()
            .ToDictionary(state => state.Item, state => state.Index);
        var loops = StrongComponents.Membership(
            StrongComponents.Of(numbers.Count, moves.Select(move => (numbers[move.From!], numbers[move.To])))
        );
        int LoopOf(Expr state) => loops[numbers[state]];
        var peers = Susceptible.ToLookup(LoopOf);
        var exits = moves.Where(move => peers.Contains(LoopOf(move.From!)) && LoopOf(move.To) != LoopOf(move.From!));
        var later = Dependencies.Closure(exits.Select(move => move.To), from =>
            leaving[from].Where(IsRunning).Select(next => next.To)
        );
        var born = Arrivals().Select(arrival => arrival.To).ToHashSet();
        var rates = exposures.Select(exposure => exposure.Rate).ToList().Evaluate(values.InGeneral);
        var risk = exposures
            .Zip(rates)
            .GroupBy(pair => pair.First.From!)
            .ToDictionary(same => same.Key, same => same.Sum(pair => pair.Second) / values.InGeneral(same.Key));

        var bars = peers.ToDictionary(
            same => same.Key,
            same => same.Any(born.Contains) ? double.PositiveInfinity : same.Max(peer => risk[peer])
        );
        bool IsFirst(Expr state) => !later.Contains(state) && !(bars[LoopOf(state)] > risk[state] * (1 + 1e-9));
        return [.. Susceptible.Where(state => born.Contains(state) || IsFirst(state))];
    }

    private List<HashSet<Expr>> FindPopulations(IReadOnlyList<HashSet<Expr>> totals)
    {
        var moves = transfers.Where(transfer => transfer.From is not null).ToList();
        var moving = moves.SelectMany(move => new[] { move.From!, move.To }).ToHashSet();

        var susceptible = Susceptible.ToHashSet();

        // A total also takes in states that no one moves to or from, such as those vaccinated at birth.
        var links = moves
            .Select(move => (From: move.From!, move.To))
            .Concat(
                from total in totals
                let member = total.FirstOrDefault(susceptible.Contains)
                where member is not null
                from state in total.Where(state => !moving.Contains(state))
                select (From: member, To: state)
            );
        var neighbours = links
            .SelectMany(link => new[] { link, (link.To, link.From) })
            .ToLookup(l => l.Item1, l => l.Item2);
        var populations = new List<HashSet<Expr>>();
        foreach (var state in Susceptible.Where(susceptible.Contains))
        {
            populations.Add(Dependencies.Closure([state], member => neighbours[member]));
            susceptible.ExceptWith(populations[^1]);
        }

        return populations;
    }
}
