using HepBayes.Analysis.Forecasting;
using HepBayes.Language;

namespace HepBayes.Tests.Solving;

/// <summary>The studies in Inputs, each of which opens with its right answer.</summary>
internal static class Input
{
    public static StudyDefinition Load(string name) =>
        StudyLoader.Load(Repository.Path($"tests/HepBayes.Tests/Solving/Inputs/{name}.hb"));

    public static Simulation Simulate(StudyDefinition study, double end, double every, params string[] extra) =>
        Simulation.Run(study, new(end) { Every = every, Extra = Output.ParseExtra(study.Model, extra) });

    public static double[] Column(this Simulation simulation, string name) =>
        simulation.Solutions[0].Columns[simulation.Outputs.Select(output => output.Name).ToList().IndexOf(name)];
}
