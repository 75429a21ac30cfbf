using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>Builds the model: parameters, states, flows, and what R0 needs.</summary>
internal sealed class ModelPass(Scope scope)
{
    private readonly Declarations declared = scope.Declarations;
    private readonly Binder binder = scope.Binder;
    private readonly ProblemList problems = scope.Problems;

    /// <summary>The default of a parameter that was given none, until its prior's median takes the place.</summary>
    public static Expr NoDefault { get; } = Expr.Parameter("no default");

    public Model Build(Place file)
    {
        if (declared.All.OfType<StateStatement>().Skip(ModelLimits.States).FirstOrDefault() is { } extra)
        {
            throw new InputException(
                ErrorCode.ModelTooLarge,
                extra.Place,
                $"The model has more than {ModelLimits.States} states.",
                "Merge some of them."
            );
        }

        var names = scope.AllMeanings();
        var flows = Flows();
        var infected = scope
            .Statements.OfType<InfectedStatement>()
            .SelectMany(s => s.States)
            .Where(declared.IsState)
            .Select(s => s.Text)
            .ToHashSet();
        var states = States(flows);
        var model = new Model
        {
            Place = file,
            Names = names,
            R0Name = declared.R0Name,
            Parameters = Parameters(),
            States = states,
            Flows = flows,
            Infected = [.. states.Select(s => s.Name).Where(infected.Contains)],
            DiseaseFree = DiseaseFree(infected),
            Components = [.. declared.All.OfType<ComponentStatement>().Select(s => Component(s, states, infected))],
            Reports =
            [
                .. declared
                    .All.OfType<LetStatement>()
                    .Where(s => s.IsReported)
                    .Select(s => new Report(
                        s.Subject.Text,
                        binder.Bind(s.Value, new("A report", Uses.Parameter | Uses.Column)),
                        s.Description
                    )),
            ],
        };
        CheckInfections(infected);
        return model;
    }

    private List<Parameter> Parameters()
    {
        var all = new OrderedDictionary<string, Parameter>();
        foreach (var statement in declared.All.OrderBy(s => s is StateStatement))
        {
            var (name, value, description) = statement switch
            {
                ParamStatement p => (
                    p.Subject.Text,
                    p.Value is null ? NoDefault : binder.Bind(p.Value, Context.Fixed("A default")),
                    p.Description
                ),
                PriorStatement p => (p.Subject.Text, NoDefault, ""),
                StateStatement s => (
                    StateVariable.InitialName(s.Subject.Text),
                    s.Value is null ? NoDefault : InitialValue(s.Value),
                    $"Initial value of {s.Subject.Text}"
                ),
                _ => default,
            };
            if (name is not null)
            {
                all[name] = new(name, value!, description!, statement.Place)
                {
                    Initial = statement is StateStatement state ? new(state.Subject.Text) : null,
                };
            }
        }

        foreach (var set in scope.Statements.OfType<SetStatement>())
        {
            var value = binder.Bind(set.Value, Context.Fixed("A default"));
            if (declared.ParameterNamed(set.Subject) is { } name)
            {
                var old = all[name];
                all[name] = old with
                {
                    Default = value.Rewrite(node => node == old.Symbol ? old.Default : null),
                    Place = set.Place,
                };
            }
        }

        return [.. all.Values];
    }

    /// <summary>In an initial value a state stands for its own initial value, as in <c>state S = N - I</c>.</summary>
    private Expr InitialValue(ExprSyntax term) =>
        binder
            .Bind(term, new("An initial value", Uses.Parameter | Uses.State))
            .Rewrite(node => node.Op == Op.State ? Expr.Parameter(StateVariable.InitialName(node.Name)) : null);

    private List<Flow> Flows()
    {
        var flows = new List<Flow>();
        foreach (var s in scope.Statements.OfType<FlowStatement>())
        {
            var rate = new[] { binder.Bind(s.Rate, Context.Rate) }.Unmarked()[0];
            if ((s.From is null || declared.IsState(s.From)) & (s.To is null || declared.IsState(s.To)))
            {
                var name =
                    s.IsNamed ? s.Subject.Text
                    : s.IsInfection ? $"into_{s.To!.Text}"
                    : null;
                flows.Add(new(name, s.From?.Text, s.To?.Text, rate, s.IsInfection));
            }
        }

        return flows;
    }

    private List<StateVariable> States(List<Flow> flows)
    {
        var equations = scope
            .Latest<EquationStatement>(s => s.Subject.Text, "The equation of")
            .Where(s => declared.IsState(s.Subject))
            .ToDictionary(s => s.Subject.Text);
        var (inflows, outflows) = (flows.ToLookup(flow => flow.To), flows.ToLookup(flow => flow.From));
        var states = new List<StateVariable>();
        foreach (var state in declared.All.OfType<StateStatement>())
        {
            var name = state.Subject.Text;
            var rate = Expr.Sum(
                inflows[name]
                    .Select(f => f.IsInfection ? Expr.New(f.Name!, f.Rate) : f.Rate)
                    .Concat(outflows[name].Select(f => -f.Rate))
            );
            if (equations.TryGetValue(name, out var equation))
            {
                rate = new[] { binder.Bind(equation.Rate, Context.Rate) }.Transform(e =>
                    e.Op == Op.New ? Expr.New($"into_{name}", e.A) : e
                )[0];
                if (inflows.Contains(name) || outflows.Contains(name))
                {
                    problems.Add(
                        ErrorCode.EquationAndFlows,
                        equation.Place,
                        $"{name} has both an equation and flows.",
                        $"Keep the equation, or the flows that name {name}."
                    );
                }
            }

            states.Add(new(name, rate, state.Description, state.Place));
        }

        return states;
    }

    private Dictionary<Expr, Expr> DiseaseFree(HashSet<string> infected)
    {
        var values = new Dictionary<Expr, Expr>();
        foreach (
            var s in scope
                .Latest<DiseaseFreeStatement>(s => s.Subject.Text, "The disease-free value of")
                .Where(s => declared.IsState(s.Subject))
        )
        {
            var value = binder.Bind(s.Value, Context.Fixed("A disease-free value"));
            if (!infected.Contains(s.Subject.Text))
            {
                values[Expr.State(s.Subject.Text)] = value;
            }
            else if (value != Expr.Zero)
            {
                problems.Add(
                    ErrorCode.Misplaced,
                    s.Place,
                    $"{s.Subject.Text} is infected, so it is 0 when there is no disease.",
                    "Remove this line."
                );
            }
        }

        return values;
    }

    private Component Component(ComponentStatement s, List<StateVariable> states, HashSet<string> infected)
    {
        var routes = states.Select(state => state.Rate).Find(Op.New).Select(mark => mark.Name).Distinct().ToList();
        if (
            s.Route is { } route
            && !routes.Contains(route.Text)
            && declared[route.Text] is not [BrokenStatement or FlowStatement { IsInfection: true }, ..]
        )
        {
            problems.Add(
                ErrorCode.UnknownName,
                route.Place,
                $"There is no route '{route.Text}'.",
                Spelling.Suggest(route.Text, routes, $"The routes are: {string.Join(", ", routes)}.")
            );
        }

        foreach (
            var state in s
                .Through.Concat(s.From)
                .Where(state => declared.IsState(state) && !infected.Contains(state.Text))
        )
        {
            NotInfected(state, "Pathways run through infected states only");
        }

        return new(
            s.Subject.Text,
            s.Route?.Text,
            [.. s.Through.Select(w => w.Text)],
            [.. s.From.Select(w => w.Text)],
            s.Place
        );
    }

    private void CheckInfections(HashSet<string> infected)
    {
        if (infected.Count == 0)
        {
            foreach (var component in declared.All.OfType<ComponentStatement>().Take(1))
            {
                problems.Add(
                    ErrorCode.NoInfection,
                    component.Place,
                    "A component is a part of R0, and this model has no R0.",
                    "Name the infected states: infected E, I"
                );
            }

            return;
        }

        foreach (
            var flow in scope
                .Statements.OfType<FlowStatement>()
                .Where(s => s.IsInfection && declared[s.To!.Text] is [StateStatement] && !infected.Contains(s.To.Text))
        )
        {
            NotInfected(flow.To!, "An infection must enter an infected state");
        }
    }

    private void NotInfected(Word state, string rule) =>
        problems.Add(
            ErrorCode.NoInfection,
            state.Place,
            $"{rule}, and {state.Text} is not one.",
            $"Add {state.Text} to the infected line, or name another state."
        );
}
