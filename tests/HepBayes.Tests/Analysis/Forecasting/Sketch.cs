using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Numerics;
using HepBayes.Sampling;

namespace HepBayes.Tests.Analysis.Forecasting;

/// <summary>Small studies, and draws whose distribution is known exactly.</summary>
internal static class Sketch
{
    /// <param name="table">The content of d.csv.</param>
    public static StudyDefinition Study(string text, string table = "")
    {
        using var scratch = new Scratch();
        scratch.Write("d.csv", table);
        return StudyLoader.Load(scratch.Write("study.hb", text));
    }

    public static Draws Draws(params (string Name, double[] Values)[] columns) =>
        new([.. columns.Select(column => column.Name)], [.. columns.Select(column => column.Values)], 1);

    public static double[] Sample(int count, int stream, Func<RandomStream, double> draw)
    {
        var random = new RandomStream(11, stream);
        return [.. Enumerable.Range(0, count).Select(_ => draw(random))];
    }

    /// <summary>Evenly spaced values, whose quantiles are those of the uniform distribution.</summary>
    public static double[] Even(double low, double high, int count) =>
        [.. Enumerable.Range(0, count).Select(i => double.Lerp(low, high, i / (count - 1.0)))];

    public static Draws Fit(StudyDefinition study) => Fitting.Run(study, new() { Threads = 1 }).Draws;

    public static void Refuses(ErrorCode code, Action action) =>
        Assert.Equal(code, Assert.Throws<InputException>(action).Problems[0].Code);
}
