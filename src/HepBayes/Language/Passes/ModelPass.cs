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
    private readonly Shapes shapes = scope.Shapes;
    private readonly ProblemList problems = scope.Problems;

    /// <summary>The default of a parameter that was given none, until its prior's median takes the place.</summary>
    public static Expr NoDefault { get; } = Expr.Parameter("no default");

    public Model Build(Place file, TimeUnit? unit)
    {
        RequireFewStates();
        var arrays = scope.AllMeanings();
        var written = scope.Flows.Written().ToLookup(flow => flow.Rate.Has(Uses.Impulse));
        var ageing = scope.Flows.Ageing(unit).ToLookup(flow => flow.Rate.Has(Uses.Impulse));
        List<Flow> flows = [.. written[false]];
        var infected = scope
            .Statements.OfType<InfectedStatement>()
            .SelectMany(s => s.States)
            .SelectMany(shapes.StateNames)
            .ToHashSet();
        var states = States(flows, [.. ageing[false]]);
        var model = new Model
        {
            Place = file,
            Groups = scope.Groups.All,
            Names = CellsByName(arrays),
            Arrays = arrays.Where(pair => !pair.Value.Shape.IsScalar).ToDictionary(),
            R0Name = declared.R0Name,
            Parameters = Parameters(),
            States = states,
            Flows = flows,
            Pulses = [.. written[true]],
            Shifts = [.. ageing[true]],
            Infected = [.. states.Select(s => s.Name).Where(infected.Contains)],
            DiseaseFree = DiseaseFree(infected),
            Components = [.. declared.All.OfType<ComponentStatement>().Select(s => Component(s, states, infected))],
            Reports = [.. declared.All.OfType<LetStatement>().Where(s => s.IsReported).SelectMany(Reports)],
        };
        CheckInfections(infected);
        return model;
    }

    private void RequireFewStates()
    {
        var count = 0L;
        foreach (var state in declared.All.OfType<StateStatement>())
        {
            if ((count += shapes.Of(state.Subject.Text).Size) > ModelLimits.States)
            {
                throw new InputException(
                    ErrorCode.ModelTooLarge,
                    state.Place,
                    $"The model has more than {ModelLimits.States} states, counting each cell of a group.",
                    "Merge some of them, or use wider bands."
                );
            }
        }
    }

    private Dictionary<string, Expr> CellsByName(Dictionary<string, ExprArray> arrays)
    {
        var names = new Dictionary<string, Expr>();
        foreach (
            var (name, array) in arrays.Where(pair =>
                pair.Value.Shape.IsScalar || declared[pair.Key] is not [TableStatement]
            )
        )
        {
            foreach (var cell in array.Present)
            {
                names[array.Shape.NameOf(name, cell)] = array.Cells[cell]!;
            }
        }

        return names;
    }

    private IEnumerable<Report> Reports(LetStatement s)
    {
        var (name, value) = (s.Subject.Text, binder.BindArray(s.Value, new("A report", Uses.Parameter | Uses.Column)));
        return value.Present.Select(cell => new Report(
            value.Shape.NameOf(name, cell),
            value.Cells[cell]!,
            s.Description
        )
        {
            Element = value.Shape.ElementOf(name, cell),
        });
    }

    private List<Parameter> Parameters()
    {
        var all = new OrderedDictionary<string, Parameter>();
        var declarations = declared.All.Where(s => s is ParamStatement or PriorStatement or StateStatement);
        foreach (var parameter in declarations.OrderBy(s => s is StateStatement).SelectMany(Declared))
        {
            all[parameter.Name] = parameter;
        }

        foreach (var set in scope.Statements.OfType<SetStatement>())
        {
            if (shapes.OfParameter(set) is not var (cells, names))
            {
                continue;
            }

            // Old values all stand as they were before this line, whichever cell reads them.
            var old = names.Select(name => all[name]).ToDictionary(p => p.Symbol, p => p.Default);
            var values = binder
                .Bind(set.Value, scope.Fixed("A default", new(cells, names)), cells, shapes.Written(set))
                .Substitute(old);
            foreach (var (name, value) in names.Zip(values))
            {
                all[name] = all[name] with { Default = value, Place = set.Place };
            }
        }

        return [.. all.Values];
    }

    private IEnumerable<Parameter> Declared(Statement statement)
    {
        var (name, shape) = (statement.Subject.Text, shapes.Of(statement.Subject.Text));
        var (term, context, description) = statement switch
        {
            ParamStatement p => (p.Value, Context.Fixed("A default"), p.Description),
            StateStatement s => (
                s.Value,
                new("An initial value", Uses.Parameter | Uses.State) { InputsAt = scope.Start },
                $"Initial value of {name}"
            ),
            _ => (null, Context.Anything, ""),
        };
        var values =
            term is null ? null
            : shapes.IsBroken(name) ? [Binder.StandIn]
            : binder.Bind(term, context, Selection.All(shape), shapes.Written(statement));

        // In an initial value a state stands for its own initial value, as in state S = N - I.
        values = values?.Rewrite(node =>
            node.Op == Op.State ? Expr.Parameter(StateVariable.InitialName(node.Name)) : null
        );
        for (var cell = 0; cell < shape.Size; cell++)
        {
            var initial = statement is StateStatement ? new InitialCondition(shape.NameOf(name, cell)) : null;
            yield return new(
                initial?.Name ?? shape.NameOf(name, cell),
                values?[cell] ?? NoDefault,
                description,
                statement.Place
            )
            {
                Initial = initial,
                Element = shape.ElementOf(name, cell),
            };
        }
    }

    /// <summary>Adds ageing to the flows, but for states that have an equation, to which its terms are added.</summary>
    private List<StateVariable> States(List<Flow> flows, List<Flow> ageing)
    {
        var equations = Equations(flows);
        var (inflows, outflows) = (
            flows.Concat(ageing).ToLookup(f => f.To),
            flows.Concat(ageing).ToLookup(f => f.From)
        );
        flows.AddRange(ageing.Where(flow => !equations.ContainsKey(flow.From!) && !equations.ContainsKey(flow.To!)));
        var states = new List<StateVariable>();
        foreach (var state in declared.All.OfType<StateStatement>())
        {
            var shape = shapes.Of(state.Subject.Text);
            for (var cell = 0; cell < shape.Size; cell++)
            {
                var name = shape.NameOf(state.Subject.Text, cell);
                var byFlows = Expr.Sum(
                    inflows[name]
                        .Select(f => f.IsInfection ? Expr.New(f.Name!, f.Rate) : f.Rate)
                        .Concat(outflows[name].Select(f => -f.Rate))
                );
                states.Add(
                    new(name, equations.GetValueOrDefault(name, Expr.Zero) + byFlows, state.Description, state.Place)
                    {
                        Element = shape.ElementOf(state.Subject.Text, cell),
                    }
                );
            }
        }

        return states;
    }

    private Dictionary<string, Expr> Equations(List<Flow> flows)
    {
        var inFlows = flows.SelectMany(flow => new[] { flow.From, flow.To }).ToHashSet();
        var equations = new Dictionary<string, Expr>();
        foreach (var (s, cells) in LatestOfStates<EquationStatement>("The equation of"))
        {
            var name = s.Subject.Text;
            var rates = binder
                .Bind(s.Rate, Context.Rate, shapes.OfState(s.Reference)!)
                .Transform(e => e.Op == Op.New ? Expr.New($"into_{name}", e.A) : e);
            foreach (
                var (cell, rate) in shapes.StateNames(s.Reference).Zip(rates).Where(pair => cells.Contains(pair.First))
            )
            {
                equations[cell] = rate;
            }

            if (cells.Any(inFlows.Contains))
            {
                problems.Add(
                    ErrorCode.EquationAndFlows,
                    s.Place,
                    $"{name} has both an equation and flows.",
                    $"Keep the equation, or the flows that name {name}."
                );
            }
        }

        return equations;
    }

    private List<(T Statement, HashSet<string> Cells)> LatestOfStates<T>(string what)
        where T : Statement => shapes.Latest<T>(s => [.. shapes.StateNames(s.Reference)], what);

    private Dictionary<Expr, Expr> DiseaseFree(HashSet<string> infected)
    {
        var values = new Dictionary<Expr, Expr>();
        foreach (var (s, cells) in LatestOfStates<DiseaseFreeStatement>("The disease-free value of"))
        {
            var given = binder.Bind(s.Value, Context.Fixed("A disease-free value"), shapes.OfState(s.Reference)!);
            foreach (
                var (name, value) in shapes.StateNames(s.Reference).Zip(given).Where(pair => cells.Contains(pair.First))
            )
            {
                if (!infected.Contains(name))
                {
                    values[Expr.State(name)] = value;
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

        foreach (var state in s.Through.Concat(s.From).Where(state => !shapes.StateNames(state).All(infected.Contains)))
        {
            NotInfected(state.Name, "Pathways run through infected states only");
        }

        return new(
            s.Subject.Text,
            s.Route?.Text,
            [.. s.Through.Select(state => shapes.StateNames(state).ToList())],
            [.. s.From.SelectMany(shapes.StateNames)],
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
                .Where(s => s.IsInfection && !shapes.StateNames(s.To!).All(infected.Contains))
        )
        {
            NotInfected(flow.To!.Name, "An infection must enter an infected state");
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
