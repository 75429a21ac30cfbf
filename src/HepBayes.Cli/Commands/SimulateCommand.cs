using System.CommandLine;
using HepBayes.Runs;
using HepBayes.Solving;

namespace HepBayes.Cli.Commands;

internal static class SimulateCommand
{
    public static Command Create(Terminal terminal)
    {
        var options = new SubjectOptions(terminal);
        var to = new Option<string>("--to") { Description = "The last time: a number or a date", Required = true, HelpName = "t" };
        var every = Options.Number("--every", "The time between rows", 1.0, 1e-300, 1e300);
        var command = options.AddTo(new("simulate", "Solve the model at its default values, and print CSV") { to, every });
        command.SetAction(parsed =>
        {
            var study = options.Open(parsed).Study;
            var (model, end, step) = (study.Model, study.TimeOf(new(parsed.GetRequiredValue(to), new("--to"))), parsed.GetValue(every));
            double[] times = [.. Enumerable.Range(0, (int)((end - model.Start) / step) + 1).Select(i => model.Start + (i * step))];
            var values = new Simulator(model, [], [Readout.At([.. model.States.Select(s => s.Symbol)], times)], SolverOptions.Tight).SolveOne();
            var rows = values.Chunk(model.States.Count).Zip(times, (row, time) => (CsvCell[])[time, .. row.Select(value => (CsvCell)value)]);
            CsvOutput.Write(terminal.Output, ["time", .. model.States.Select(s => s.Name)], rows);
            return ExitCode.Done;
        });
        return command;
    }
}
