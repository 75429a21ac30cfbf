using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>
/// Rates that drift. A <c>drift</c> line is written out as a group of times, a factor for each whose prior is centred
/// on the one before, and the size of their steps. So the walk is an ordinary hierarchy to the sampler and the report.
/// </summary>
internal sealed class Drifts
{
    private const string FactorSuffix = "_drift";
    private const string StepSuffix = "_step";
    private const string TimeSuffix = "_time";

    private readonly List<(DriftStatement Line, double[] Times)> walks = [];
    private readonly Dictionary<Expr, Expr> drifting = [];

    /// <summary>Adds the statements that each drift line stands for.</summary>
    public Drifts(List<Statement> statements, DateReader dates, ProblemList problems)
    {
        foreach (var line in statements.OfType<DriftStatement>().ToList())
        {
            if (problems.Try(() => TimesOf(line, dates)) is { } times)
            {
                walks.Add((line, times));
            }
        }

        foreach (var (line, times) in walks)
        {
            var after = statements.FindIndex(s => ReferenceEquals(s, line)) + 1;
            statements.InsertRange(after, WrittenOut(line, times).Select(s => s with { Source = line.Source }));
        }
    }

    /// <summary>Finds what each drifting parameter stands for wherever time runs.</summary>
    public void Bind(Scope scope)
    {
        foreach (var (line, times) in walks)
        {
            var (name, factors) = (line.Subject.Text, line.Subject.Text + FactorSuffix);
            if (
                scope.Shapes.OfParameter(line with { Selectors = null }) is not var (cells, names)
                || scope.Shapes.IsBroken(factors)
            )
            {
                continue;
            }

            if (InitialCondition.FromName(names[0]) is not null)
            {
                scope.Problems.Add(ErrorCode.Misplaced, line.Place, "An initial value cannot drift.", "Name a rate.");
                continue;
            }

            var (all, time) = (scope.Meaning(new(factors, false, line.Place))!, scope.Groups.Find(name + TimeSuffix)!);
            if (all.Shape.Groups.FirstOrDefault(group => group != time && !cells.Shape.Has(group)) is { } lacking)
            {
                scope.Problems.Add(SelectionBinder.Lacks(name, cells.Shape, lacking, line.Place).Problems[0]);
                continue;
            }

            var byTime = times
                .Select((_, k) => all.Over(cells.Shape, new Dictionary<Group, int> { [time] = k }).Cells)
                .ToList();
            double[] knots = [times[0] - line.Every, .. times];
            foreach (var (cell, parameter) in cells.Cells.Zip(names.Select(Expr.Parameter)))
            {
                Expr[] values = [Expr.One, .. byTime.Select(factor => factor[cell]!)];
                drifting[parameter] =
                    parameter * (line.IsLinear ? Piecewise.Linear(knots, values) : Piecewise.Steps(knots, values));
            }
        }
    }

    /// <summary>
    /// Defaults, priors and reports have no time, so there a name keeps its value from before the walk.
    /// </summary>
    public Model Apply(Model model, ProblemList problems, List<string> warnings)
    {
        if (drifting.Count == 0)
        {
            return model;
        }

        var rates = Drifted(model.States.Select(state => state.Rate));
        var delays = model.Names.Values.Concat(rates).Find(Op.Lag).Select(lag => lag.B);
        var schedules = model.Pulses.Select(pulse => pulse.Rate).Find(Op.Impulse).SelectMany(i => i.Operands);
        if (delays.Concat(schedules).Find(Op.Parameter).Any(drifting.ContainsKey))
        {
            problems.Add(
                ErrorCode.Misplaced,
                walks[0].Line.Place,
                "A delay or the time of a pulse cannot drift.",
                "Name a rate."
            );
            problems.ThrowIfAny();
        }

        var derived = model.Parameters.Select(p => p.Default).Containing(drifting.ContainsKey);
        var inRates = rates.Find(Op.Parameter).ToHashSet();
        warnings.AddRange(
            model
                .Parameters.Where(p => inRates.Contains(p.Symbol) && derived.Contains(p.Default))
                .DistinctBy(p => p.ArrayName)
                .Select(p =>
                    $"{p.Place}: {p.ArrayName} is a parameter, "
                    + "so it does not follow the drift of a rate that it is derived from. "
                    + "Declare it with let if it should."
                )
        );
        var reports = model.Reports.SelectMany(report => new[] { report.Name, report.Element?.Array }).ToHashSet();
        List<Flow> Flows(IReadOnlyList<Flow> flows) =>
            [.. flows.Zip(Drifted(flows.Select(f => f.Rate)), (f, rate) => f with { Rate = rate })];
        return model with
        {
            States = [.. model.States.Zip(rates, (state, rate) => state with { Rate = rate })],
            Flows = Flows(model.Flows),
            Pulses = Flows(model.Pulses),
            Names = model
                .Names.Zip(Drifted(model.Names.Values))
                .ToDictionary(p => p.First.Key, p => reports.Contains(p.First.Key) ? p.First.Value : p.Second),
            Arrays = model.Arrays.ToDictionary(
                p => p.Key,
                p => reports.Contains(p.Key) ? p.Value : p.Value.Changed(Drifted)
            ),
        };
    }

    public Series Apply(Series series) => series with { Arguments = Drifted(series.Arguments) };

    public Target Apply(Target target) => target with { Condition = Drifted([target.Condition])[0] };

    private Expr[] Drifted(IEnumerable<Expr> values) => drifting.Count == 0 ? [.. values] : values.Substitute(drifting);

    private static double[] TimesOf(DriftStatement line, DateReader dates)
    {
        const double RoundOff = 1e-9;
        double Time(Word label) => dates.TimeOf(TimeAxis.Parse(label), label.Place);
        var (first, last) = (Time(line.From), Time(line.To));
        var count = Math.Floor(((last - first) / line.Every) + RoundOff) + 1;
        return line.Every > 0 && count is >= 1 and <= ModelLimits.Unknowns
            ? [.. Enumerable.Range(0, (int)count).Select(k => first + (k * line.Every))]
            : throw new InputException(
                ErrorCode.BadValue,
                line.From.Place,
                $"This does not give from 1 to {ModelLimits.Unknowns} changes.",
                "Put the earlier time after from, and after every the time between changes, in the model's unit."
            );
    }

    private static IEnumerable<Statement> WrittenOut(DriftStatement line, double[] times)
    {
        var (name, place) = (line.Subject.Text, line.Place);
        var (factor, step, time) = (
            new Word(name + FactorSuffix, place),
            new Word(name + StepSuffix, place),
            new Word(name + TimeSuffix, place)
        );
        var (levels, own) = (Array.ConvertAll(times, t => new Word(Group.EdgeName(t), place)), line.Selectors ?? []);
        yield return new GroupStatement(time, levels);
        yield return new ParamStatement(step, line.Step, $"Standard deviation of each change in log {name}");
        if (line.StepPrior is { } prior)
        {
            var (lower, upper) = (
                prior.Lower ?? new NumberSyntax(0, place),
                prior.Upper ?? new NumberSyntax(double.PositiveInfinity, place)
            );
            yield return prior with
            {
                Subject = step,
                Lower = lower,
                Upper = upper,
            };
        }

        yield return new ParamStatement(factor, new NumberSyntax(1, place), $"Factor by which {name} has drifted")
        {
            Selectors = [.. own, new LevelSelector(null, time, false)],
        };
        Selector[] At(int k) => [new LevelSelector(time, levels[k], true)];
        for (var k = 0; k < times.Length; k++)
        {
            ExprSyntax before =
                k == 0
                    ? new NumberSyntax(1, place)
                    : new SelectSyntax(new NameSyntax(factor.Text, false, place), At(k - 1));
            ExprSyntax[] arguments = [new CallSyntax("log", [before], place), new NameSyntax(step.Text, false, place)];
            yield return new PriorStatement(factor, new("lognormal", arguments, place), null, null)
            {
                Selectors = At(k),
            };
        }
    }
}
