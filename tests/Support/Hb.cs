using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Solving;

namespace HepBayes.TestSupport;

/// <summary>Studies written inside a test.</summary>
internal static class Hb
{
    public const string Sir = """
        param beta = 0.3
        param gamma = 0.1
        state S = 990
        state I = 10
        state R = 0
        let N = S + I + R
        infected I
        infection contact: S -> I = beta * S * I / N
        flow recovery: I -> R = gamma * I

        """;

    /// <param name="csv">The content of d.csv beside the study.</param>
    public static StudyDefinition Load(string text, string csv = null, params string[] settings)
    {
        using var scratch = new Scratch();
        scratch.Write("d.csv", csv ?? "");
        return StudyLoader.Load(scratch.Write("m.hb", text), settings);
    }

    public static IReadOnlyList<Problem> Problems(string text, string csv = null) =>
        Assert.Throws<InputException>(() => Load(text, csv)).Problems;

    /// <summary>An expression at some times, with the parameters at their defaults.</summary>
    public static double[] Solve(
        StudyDefinition study,
        string expression,
        double[] times,
        SolverOptions options = null
    ) =>
        new Simulator(
            study.Model,
            [],
            [Readout.At([StudyLoader.ParseExpression(study.Model, expression, Setting.Expressions)], times)],
            options
        ).SolveOne();

    /// <summary>The model's value for each row of the first series.</summary>
    public static double[] Fitted(StudyDefinition study) =>
        new Simulator(study.Model, [], [Readout.Of(study.Series[0], study.Series[0].Fitted)]).SolveOne();

    public static double[] LogLikelihoods(StudyDefinition study, SolverOptions options = null) =>
        new Simulator(
            study.Model,
            [],
            [.. study.Series.Select(series => Readout.Of(series, series.LogLikelihood))],
            options
        ).SolveOne();

    public static void Near(double expected, double actual, double relative) =>
        Assert.True(
            Math.Abs(actual - expected) <= relative * Math.Abs(expected),
            $"Expected {expected} within a relative {relative}, but found {actual}."
        );
}
