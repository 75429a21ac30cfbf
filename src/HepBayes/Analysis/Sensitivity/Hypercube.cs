using HepBayes.Analysis.Forecasting;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Sensitivity;

/// <summary>A parameter that is varied: evenly between two ends, or by its prior.</summary>
internal sealed record Factor(Parameter Parameter, double Low, double High, Prior? Prior = null)
{
    public string Name => Parameter.OutputName;
}

/// <summary>A Latin hypercube sample of a study's parameters (McKay, Beckman and Conover 1979).</summary>
/// <param name="Columns">The values of each factor.</param>
/// <param name="AtZero">Parameters that no share of their value can move.</param>
/// <param name="Rejected">Samples that broke a <c>require</c> line, and are not in the columns.</param>
internal sealed record Hypercube(
    IReadOnlyList<Factor> Factors,
    double[][] Columns,
    IReadOnlyList<string> AtZero,
    int Rejected
)
{
    public int Count => Columns[0].Length;

    public IReadOnlyList<Parameter> Parameters => [.. Factors.Select(factor => factor.Parameter)];

    public static Hypercube Of(StudyDefinition study, SensitivitySettings settings)
    {
        var all = Chosen(study, settings).Select(parameter => FactorOf(parameter, study, settings)).ToList();
        var factors = all.FindAll(factor => factor.Prior is not null || factor.Low < factor.High);
        if (factors.Count == 0)
        {
            throw new InputException(
                ErrorCode.NothingToAnalyse,
                study.Model.Place,
                all.Count == 0
                    ? "The model has no parameter to vary."
                    : "Every parameter to be varied is 0, which no percentage can move.",
                $"Give a range, such as {Setting.Ranges} beta=0:0.5. "
                    + $"Initial conditions are varied if {Setting.Parameters} names them."
            );
        }

        if ((long)settings.Samples * factors.Count > Ensemble.MaxValues / 4)
        {
            throw new InputException(
                ErrorCode.TooMuchOutput,
                Setting.Samples.Place,
                $"{settings.Samples} samples of {factors.Count} parameters are too many.",
                $"Ask for at most {Ensemble.MaxValues / 4 / factors.Count}, or choose fewer with {Setting.Parameters}."
            );
        }

        var columns = Sample(study, factors, settings);
        var allowed = Allowed(study, factors, columns);
        var rejected = settings.Samples - allowed.Length;
        return new(
            factors,
            rejected == 0 ? columns : Array.ConvertAll(columns, column => Array.ConvertAll(allowed, i => column[i])),
            [.. all.Except(factors).Select(factor => factor.Name)],
            rejected
        );
    }

    /// <summary>One value in each of <paramref name="count"/> equal parts of (0, 1), in random order.</summary>
    public static double[] Strata(int count, RandomStream random)
    {
        var values = new double[count];
        for (var i = 0; i < count; i++)
        {
            var place = random.Next(i + 1);
            values[i] = values[place];
            values[place] = (i + random.NextDouble()) / count;
        }

        return values;
    }

    /// <summary>In the model's order, so that a sample does not depend on how the options were ordered.</summary>
    private static IEnumerable<Parameter> Chosen(StudyDefinition study, SensitivitySettings settings)
    {
        var model = study.Model;
        if (settings.FromPriors && study.Priors.Count == 0)
        {
            throw new InputException(
                ErrorCode.NothingToAnalyse,
                Setting.FromPriors.Place,
                $"{study.Name} has no priors.",
                $"Name a study, or leave out {Setting.FromPriors}."
            );
        }

        var usual =
            settings.Parameters.Count > 0
                ? settings.Parameters.SelectMany(name => ParameterValues.Named(model, name, Setting.Parameters))
            : settings.FromPriors ? study.Unknowns
            : model.Parameters.Where(parameter => !parameter.IsInitial);
        var names = usual
            .Concat(settings.Ranges.Select(range => range.Parameter))
            .Select(parameter => parameter.Name)
            .ToHashSet();
        return model.Parameters.Where(parameter => names.Contains(parameter.Name));
    }

    private static Factor FactorOf(Parameter parameter, StudyDefinition study, SensitivitySettings settings)
    {
        if (settings.Ranges.LastOrDefault(range => range.Parameter.Name == parameter.Name) is { } given)
        {
            return new(parameter, given.Values[0], given.Values[1]);
        }

        if (
            settings.FromPriors && study.Priors.FirstOrDefault(one => one.Parameter.Name == parameter.Name) is { } prior
        )
        {
            return new(parameter, double.NaN, double.NaN, prior);
        }

        var value = study.Model.DefaultValues([parameter])[0];
        return new(parameter, value - (settings.Spread * Math.Abs(value)), value + (settings.Spread * Math.Abs(value)));
    }

    /// <summary>
    /// Priors that are tied to others cannot be stratified one by one, so they are drawn together at random.
    /// </summary>
    private static double[][] Sample(StudyDefinition study, List<Factor> factors, SensitivitySettings settings)
    {
        var tied = factors.ConvertAll(factor => factor.Prior is { } prior && !PriorSample.StandsAlone(study, prior));
        var together = tied.Contains(true) ? PriorSample.Draw(study, settings.Samples, settings.Seed) : null;
        var (count, columns) = (together?[0].Length ?? settings.Samples, new double[factors.Count][]);
        var (priors, parameters) = (study.Priors.ToList(), study.Model.Parameters.ToList());
        settings.Workers.For(factors.Count, i =>
        {
            var (parameter, low, high, prior) = factors[i];
            columns[i] = tied[i]
                ? together![priors.IndexOf(prior!)]
                : Array.ConvertAll(Strata(count, new(settings.Seed, parameters.IndexOf(parameter))), share =>
                    prior?.Quantile(share) ?? low + (share * (high - low))
                );
        });
        return columns;
    }

    private static int[] Allowed(StudyDefinition study, List<Factor> factors, double[][] columns)
    {
        var parameters = factors.ConvertAll(factor => factor.Parameter);
        var conditions = study.Model.Expand(
            study.Requirements.Select(requirement => requirement.Condition),
            parameters
        );
        var condition = conditions.Where(one => !one.IsConstant).Aggregate(Expr.One, (all, one) => all & one);
        var verdicts = new double[columns[0].Length];
        Array.Fill(verdicts, 1);
        if (!condition.IsConstant)
        {
            new CompiledFunction(parameters.ConvertAll(p => p.Symbol), [condition])
                .CreateCaller()
                .Call(Ensemble.Interleave(columns), verdicts, verdicts.Length);
        }

        return [.. Enumerable.Range(0, verdicts.Length).Where(i => verdicts[i] != 0)];
    }
}
