using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>Checks on the study as a whole, once its names are bound.</summary>
internal static class ValueChecks
{
    /// <summary>Stops the load if defaults depend on each other, since nothing after it can be evaluated.</summary>
    public static void NoCircles(Model model, ProblemList problems)
    {
        if (model.Parameters.Except(model.InDependencyOrder()).FirstOrDefault() is { } circular)
        {
            problems.Add(
                ErrorCode.Circular,
                circular.Place,
                $"The value of {circular.Name} rests on a circle of definitions.",
                "Give one of the values in the circle a number."
            );
            problems.ThrowIfAny();
        }

        if (model.Defaults.DeeperThan(ModelLimits.ExpressionDepth) is { } deep)
        {
            problems.Add(
                ErrorCode.ModelTooLarge,
                deep.Place,
                $"The value of {deep.Name} nests more than {ModelLimits.ExpressionDepth} deep.",
                "Shorten the chain of defaults."
            );
            problems.ThrowIfAny();
        }
    }

    public static void AllGiven(Model model, Func<Parameter, bool> hasPrior, ProblemList problems)
    {
        var lacking = model.Parameters.Select(p => p.Default).Containing(node => node == ModelPass.NoDefault);
        var told = new HashSet<Place>();
        foreach (var (p, value) in model.Parameters.Zip(model.Expand(model.Parameters.Select(p => p.Symbol), [])))
        {
            if (told.Contains(p.Place))
            {
                continue;
            }

            if (lacking.Contains(p.Default) && (problems.Count == 0 || !hasPrior(p)))
            {
                told.Add(p.Place);
                problems.Add(
                    ErrorCode.BadValue,
                    p.Place,
                    $"{p.Name} has no value.",
                    "Give it one with =, or give it a prior."
                );
            }
            else if (value.IsConstant && !double.IsFinite(value.Value))
            {
                told.Add(p.Place);
                problems.Add(
                    ErrorCode.BadValue,
                    p.Place,
                    $"The value of {p.Name} is {value}.",
                    "Look for a division by zero, or a logarithm or root of a negative number."
                );
            }
        }
    }

    public static void Usable(StudyDefinition study, ProblemList problems)
    {
        var model = study.Model;
        if (model.Parameters.Count == 0)
        {
            problems.Add(
                ErrorCode.BadValue,
                model.Place,
                "The file declares no states and no parameters.",
                "Start from an example: hepbayes new mine --from china-hbv"
            );
        }

        foreach (
            var prior in study.Priors.Where(p =>
                p.Parameter.IsInitial
                && model.Names.TryGetValue(p.Name, out var other)
                && IsResult(study, p.Name, other)
            )
        )
        {
            problems.Add(
                ErrorCode.Repeated,
                prior.Place,
                $"Two results would be named {prior.Name}.",
                $"Rename the one that is not {prior.Parameter.Name}."
            );
        }

        if (
            model.HasR0
            && model.Names.GetValueOrDefault(model.R0Name, Expr.Zero) is var own
            && (own.Op != Op.Column || model.Components.Any(c => c.Name == model.R0Name))
        )
        {
            problems.Add(
                ErrorCode.Repeated,
                model.Place,
                "Both R0 and R0_ngm are declared, which leaves no name for the derived R0.",
                "Rename R0_ngm."
            );
        }

        var lags = model.Influences().Concat(study.Series.SelectMany(s => s.Arguments)).Find(Op.Lag);
        foreach (
            var (lag, delay) in lags.Zip(model.Expand(lags.Select(lag => lag.B), []))
                .Where(pair => !(pair.Second.Value >= 0))
        )
        {
            var place = lag.B.Op == Op.Parameter ? model.Get(lag.B.Name).Place : model.Place;
            problems.Add(ErrorCode.BadValue, place, $"The delay {lag.B} is {delay}.", "A delay must be 0 or more.");
        }

        foreach (
            var table in study.Tables.Where(table =>
                (long)table.Rows.DistinctBy(row => row.At).Count() * model.States.Count > ModelLimits.FittedStates
            )
        )
        {
            problems.Add(
                ErrorCode.ModelTooLarge,
                table.Request.File.Place,
                $"The table's times, multiplied by the states, are past the limit of {ModelLimits.FittedStates}.",
                "Use fewer rows, with from and to."
            );
        }

        if (study.Series.Sum(series => series.Rows.Count) > ModelLimits.Observations)
        {
            problems.Add(
                ErrorCode.ModelTooLarge,
                study.Series[^1].Place,
                $"The study observes more than {ModelLimits.Observations} values.",
                "Use fewer rows, with from, to or where, or sum them over longer periods."
            );
        }
    }

    private static bool IsResult(StudyDefinition study, string name, Expr meaning) =>
        meaning.Op == Op.Column
        || study.Priors.Any(p => p.Parameter.Name == name)
        || study.Model.Reports.Any(r => r.Name == name);
}
