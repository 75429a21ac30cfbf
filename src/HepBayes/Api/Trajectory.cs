using HepBayes.Analysis.Forecasting;

namespace HepBayes;

/// <summary>One solution of a model.</summary>
public sealed class Trajectory
{
    internal Trajectory(Simulation simulation)
    {
        var columns = simulation.Solutions[0].Columns.Select(IReadOnlyList<double> (column) => column.AsReadOnly());
        Times = simulation.Times.AsReadOnly();
        Values = simulation.Outputs.Select(output => output.Name).Zip(columns).ToByName();
        Warnings = [.. simulation.Warnings];
    }

    /// <summary>From the model's start to the end that was asked for.</summary>
    public IReadOnlyList<double> Times { get; }

    /// <summary>Each state, and then each expression, at every one of the <see cref="Times"/>.</summary>
    public IReadOnlyDictionary<string, IReadOnlyList<double>> Values { get; }

    /// <summary>What to know before trusting it, such as that a state goes negative.</summary>
    public IReadOnlyList<string> Warnings { get; }
}
