using HepBayes.Language;
using HepBayes.Reporting.Html;
using HepBayes.Symbolic;

namespace HepBayes.Reporting.Views;

/// <summary>
/// A model's states and the flows between them. Equations are read as flows: a term that one state loses and another
/// gains.
/// </summary>
internal static class ModelDiagram
{
    private const int MaxLabelLength = 20;
    private const int MaxTerms = 64;

    /// <summary>A grouped model is drawn as it is before it is split.</summary>
    public static FlowDiagram? Of(Model model) =>
        Draw(model.States.Any(s => s.Element is not null) ? UnsplitModel.Of(model, MaxLabelLength) : model);

    private static FlowDiagram? Draw(Model model) =>
        model.States.Count == 0
            ? null
            : new(
                [.. model.States.Select(s => new FlowState(s.Name, s.Description, model.Infected.Contains(s.Name)))],
                [
                    .. model
                        .Flows.Concat(FromEquations(model))
                        .Concat(
                            model.Pulses.Select(pulse => pulse with { Name = pulse.Name ?? "pulse", Rate = Expr.Zero })
                        )
                        .GroupBy(f => (f.From, f.To, f.IsInfection))
                        .Select(same => new FlowArrow(
                            same.Key.From,
                            same.Key.To,
                            string.Join(", ", same.Select(flow => Label(flow, model)).Where(text => text.Length > 0)),
                            same.Key.IsInfection
                        )),
                ]
            );

    /// <summary>The flow's name, or else its rate per member of the state that it leaves, if that is short.</summary>
    private static string Label(Flow flow, Model model)
    {
        var perHead = flow.From is null ? flow.Rate : flow.Rate.Derivative(Expr.State(flow.From));
        var lets = model
            .Names.Where(pair => pair.Value.Operands.Length > 0)
            .DistinctBy(pair => pair.Value)
            .ToDictionary(pair => pair.Value, pair => Expr.Parameter(pair.Key));
        var text = (perHead.Has(Uses.State) ? flow.Rate : perHead)
            .Rewrite(lets.GetValueOrDefault)
            .ToString()
            .Replace(" * ", "·")
            .Replace(" ", "");
        return flow.Name ?? (text.Length <= MaxLabelLength ? text : "");
    }

    private static List<Flow> FromEquations(Model model)
    {
        var terms = model
            .StatesWithoutFlows()
            .SelectMany(s => Terms(s.Rate).Select(term => (State: s.Name, Term: term)))
            .ToList();
        var losses = terms.Where(t => t.Term.IsLoss).ToList();
        var flows = new List<Flow>();
        var left = losses.ConvertAll(loss => loss.Term.Product);
        foreach (var (state, gain) in terms.Where(t => !t.Term.IsLoss))
        {
            // A gain comes from the state that loses the same term, or else from one that loses a term of which it is a
            // share.
            var match = losses.FindIndex(loss => loss.State != state && loss.Term.Key == gain.Key);
            match =
                match >= 0
                    ? match
                    : losses.FindIndex(loss =>
                        loss.State != state
                        && loss.Term.Factors.Length > 1
                        && !loss.Term.Factors.Except(gain.Factors).Any()
                    );
            flows.Add(new(null, match < 0 ? null : losses[match].State, state, gain.Product, gain.IsNew));
            if (match >= 0)
            {
                left[match] = new Simplifier(_ => 0.1).Simplify(left[match] - gain.Product);
            }
        }

        return
        [
            .. flows,
            .. losses
                .Zip(left, (loss, rate) => new Flow(null, loss.State, null, rate, false))
                .Where(flow => flow.Rate != Expr.Zero),
        ];
    }

    /// <summary>
    /// Multiplies out, except for differences, and for a sum of states times a state, as in a force of infection.
    /// </summary>
    private static List<SignedProduct> Terms(Expr e)
    {
        List<SignedProduct> whole = [new([e], false, false)];
        if (e.Depth > MaxTerms)
        {
            return whole;
        }

        var terms = e.Op switch
        {
            Op.Add => [.. Terms(e.A), .. Terms(e.B)],
            Op.Subtract => [.. Terms(e.A), .. Terms(-e.B)],
            Op.Negate => [.. Terms(e.A).Select(term => term with { IsLoss = !term.IsLoss })],
            Op.New => [.. Terms(e.A).Select(term => term with { IsNew = true })],
            Op.Divide => [.. Terms(e.A).Select(term => term with { Factors = [.. term.Factors, 1 / e.B] })],
            Op.Multiply => MultipliedOut(Factors(e)),
            Op.Constant when e.Value <= 0 => e.Value == 0 ? [] : [new([-e], true, false)],
            _ => whole,
        };
        return terms.Count <= MaxTerms ? terms : whole;
    }

    private static Expr[] Factors(Expr e) => e.Op == Op.Multiply ? [.. Factors(e.A), .. Factors(e.B)] : [e];

    private static List<SignedProduct> MultipliedOut(Expr[] factors)
    {
        var isNonlinear = factors.Count(factor => factor.Has(Uses.State)) > 1;
        List<SignedProduct> terms = [new([], false, false)];
        foreach (var factor in factors)
        {
            var staysWhole = factor.Op == Op.Subtract || (factor.Op == Op.Add && isNonlinear && factor.Has(Uses.State));
            var parts = staysWhole ? [new([factor], false, false)] : Terms(factor);
            terms = [.. terms.SelectMany(_ => parts, (a, b) => a.Times(b)).Take(MaxTerms + 1)];
        }

        return terms;
    }

    private sealed record SignedProduct(Expr[] Factors, bool IsLoss, bool IsNew)
    {
        public string Key =>
            string.Join('*', Factors.Select(factor => factor.ToString()).Order(StringComparer.Ordinal));

        public SignedProduct Times(SignedProduct other) =>
            new([.. Factors, .. other.Factors], IsLoss != other.IsLoss, IsNew || other.IsNew);

        public Expr Product =>
            Factors.Aggregate(
                (product, factor) =>
                    factor.Op == Op.Divide && factor.A == Expr.One ? product / factor.B : product * factor
            );
    }
}
