using System.CommandLine;
using System.Text.Json.Nodes;
using HepBayes.Formats;
using HepBayes.Workflows;

namespace HepBayes.Cli.Commands;

internal static class NewCommand
{
    public static Command Create(Terminal terminal)
    {
        var name = new Argument<string>("name")
        {
            Description = "The folder to make; the study in it takes the same name",
        };
        var from = new Option<string>("--from")
        {
            Description = "A built-in study or model, or a .hb file",
            DefaultValueFactory = _ => "china-hbv",
            HelpName = "study",
        };
        var set = Options.Set();
        var json = Options.Json();
        var command = new Command("new", "Write an editable copy of a study, its model and its data")
        {
            name,
            from,
            set,
            json,
        };
        command.SetAction(parsed =>
        {
            var paths = CopyWorkflow.Run(
                parsed.GetRequiredValue(from),
                parsed.GetRequiredValue(name),
                parsed.GetValue(set) ?? []
            );
            terminal.Output.Write(
                parsed.GetValue(json)
                    ? JsonText.Write(new JsonObject { ["files"] = JsonText.Array(paths) })
                    : string.Concat(paths.Select(path => path + "\n"))
            );
            terminal.Tell($"Edit them, then: {Shell.Line("hepbayes", "fit", paths[0])}");
            return ExitCode.Done;
        });
        return command;
    }
}
