using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Reporting.Views;

/// <summary>A grouped model with one state for each array, fit only for drawing its flows.</summary>
internal static class UnsplitModel
{
    /// <param name="longestLabel">An unnamed flow is named by its rate as written, if that is no longer.</param>
    public static Model Of(Model model, int longestLabel)
    {
        var cells = model.States.ToDictionary(state => state.Name, state => state.Element?.Array ?? state.Name);
        string? ArrayOf(string? state) => state is null ? null : cells[state];
        List<Flow> Merged(IEnumerable<Flow> flows) =>
            [
                .. flows
                    .Select(flow => flow with { From = ArrayOf(flow.From), To = ArrayOf(flow.To), Rate = Expr.Zero })
                    .Where(flow => flow.From != flow.To)
                    .DistinctBy(flow => (flow.Place, flow.From, flow.To)),
            ];
        string Label(Flow flow) => flow.Name ?? (PerHead(flow) is var text && text.Length <= longestLabel ? text : "");

        // An equation is drawn from its first cell, in which every grouped name stands for its array.
        var names = new Dictionary<Expr, Expr>();
        foreach (var array in model.Arrays.Values)
        {
            foreach (var cell in array.Values.Where(cell => cell.Op is Op.State or Op.Parameter))
            {
                var own = CellName.Of(cell.Name).Array;
                names[cell] = cell.Op == Op.State ? Expr.State(own) : Expr.Parameter(own);
            }
        }

        var written = model
            .Flows.Where(f => f.Ageing is null)
            .SelectMany(f => new[] { ArrayOf(f.From), ArrayOf(f.To) })
            .ToHashSet();
        var aged = model.Flows.Where(flow => flow.Ageing is not null).Select(flow => ArrayOf(flow.From)).ToHashSet();
        StateVariable Whole(StateVariable first)
        {
            var name = cells[first.Name];
            var groups = first.Element is { } cell ? $"By {cell.Shape}" : "";
            var rate =
                written.Contains(name) || aged.Contains(name) ? Expr.Zero : first.Rate.Rewrite(names.GetValueOrDefault);
            return new(name, rate, first.Description.Length > 0 ? first.Description : groups, first.Place);
        }

        return model with
        {
            States = [.. model.States.DistinctBy(state => cells[state.Name]).Select(Whole)],
            Flows = Merged(model.Flows).ConvertAll(flow => flow with { Name = Label(flow) }),
            Pulses = Merged(model.Pulses),
            Infected = [.. model.Infected.Select(state => cells[state]).Distinct()],
            Names = model.Names.Where(pair => CellName.Of(pair.Key).Label.Length == 0).ToDictionary(),
        };
    }

    /// <summary>A product without its last factor, if that is the state that the flow leaves.</summary>
    private static string PerHead(Flow flow)
    {
        var (text, depth, isProduct) = (flow.RateText, 0, true);
        foreach (var c in text)
        {
            depth += c is '(' or '[' ? 1 : 0;
            depth -= c is ')' or ']' ? 1 : 0;
            isProduct &= depth > 0 || c is not ('+' or '-');
        }

        var last = text.LastIndexOf('*');
        var isPerHead = isProduct && last > 0 && (text[(last + 1)..] == flow.From || text[(last + 1)..] == "each");
        return (isPerHead ? text[..last] : text).Replace('*', '·');
    }
}
