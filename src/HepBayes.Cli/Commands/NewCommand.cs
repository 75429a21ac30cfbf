using System.CommandLine;
using System.Text.Json.Nodes;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Runs;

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
            var folder = parsed.GetRequiredValue(name);
            if (
                string.IsNullOrWhiteSpace(folder)
                || File.Exists(folder)
                || (
                    Directory.Exists(folder)
                    && Directory.EnumerateFileSystemEntries(folder).Any(entry => !FileTree.IsSystemLitter(entry))
                )
            )
            {
                throw new InputException(
                    ErrorCode.FolderExists,
                    new(folder),
                    "Something is already here.",
                    "Choose a name that is not in use."
                );
            }

            var settings = parsed.GetValue(set) ?? [];
            var files = StudyLoader
                .Load(parsed.GetRequiredValue(from), settings)
                .Sources.Flatten(new DirectoryInfo(folder).Name + ".hb");
            files[0] = (files[0].Name, WithSettings(files[0].Content, settings));
            files.ForEach(file =>
                AtomicFile.Write(Path.Combine(folder, file.Name), stream => stream.Write(file.Content))
            );

            var paths = files.ConvertAll(file => Path.Combine(folder, file.Name));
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

    private static byte[] WithSettings(byte[] study, string[] settings) =>
        settings.Length == 0
            ? study
            : System.Text.Encoding.UTF8.GetBytes(
                Data.TextDecoder.Decode(study, "").TrimEnd()
                    + "\n\n"
                    + string.Concat(settings.Select(setting => $"set {setting}\n"))
            );
}
