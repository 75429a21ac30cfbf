using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Steady;

/// <summary>What a <see cref="SteadySearch"/> needs to know of some states.</summary>
/// <param name="Infected">Positions among the states.</param>
/// <param name="IsCount">For each state, whether it is sure to count something, and so cannot be negative.</param>
/// <param name="Cells">For each state, a number that it shares with those of the same levels.</param>
internal sealed record StateKinds(int[] Infected, bool[] IsCount, int[] Cells)
{
    public static StateKinds Of(Model model, Expr[] states)
    {
        var infected = model.Infected.ToHashSet();
        var withoutFlows = model.StatesWithoutFlows().Select(s => s.Name).ToHashSet();
        var elements = model.States.ToDictionary(s => s.Symbol, s => s.Element);
        var labels = Array.ConvertAll(states, state => elements[state]?.Shape.Label(elements[state]!.Cell) ?? "");
        var numbers = labels.Distinct().Index().ToDictionary(label => label.Item, label => label.Index);
        return new(
            [.. Enumerable.Range(0, states.Length).Where(i => infected.Contains(states[i].Name))],
            [.. states.Select(s => infected.Contains(s.Name) || !withoutFlows.Contains(s.Name))],
            Array.ConvertAll(labels, label => numbers[label])
        );
    }
}
