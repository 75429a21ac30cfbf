using System.CommandLine;
using System.ComponentModel;
using System.Diagnostics;
using HepBayes.Errors;
using HepBayes.Workflows;

namespace HepBayes.Cli.Commands;

internal static class ServeCommand
{
    public static Command Create(Terminal terminal)
    {
        var folder = new Argument<string>("folder")
        {
            Description = "The folder of studies and runs; nothing outside it is read or written",
            DefaultValueFactory = _ => ".",
        };
        var port = Options.WithoutDefault(
            Options.Number("--port", "The port, or 0 for any [default: 8642 if it is free]", 0, 0, 65535)
        );
        var noBrowser = new Option<bool>("--no-browser") { Description = "Only print the address" };
        var command = new Command("serve", "Open the workbench: edit a model, watch the chains, compare runs")
        {
            folder,
            port,
            noBrowser,
        };
        command.SetAction(parsed =>
            Serve(
                parsed.GetRequiredValue(folder),
                parsed.GetResult(port) is null ? null : parsed.GetValue(port),
                opensBrowser: !parsed.GetValue(noBrowser),
                terminal
            )
        );
        return command;
    }

    private static int Serve(string folder, int? port, bool opensBrowser, Terminal terminal)
    {
        if (!Directory.Exists(folder))
        {
            throw new InputException(
                ErrorCode.MissingFile,
                new(folder),
                File.Exists(folder) ? "This is a file." : "There is no such folder.",
                "Name a folder that exists, or leave it out to serve the current one."
            );
        }

        using var interruption = new Interruption(terminal);
        using var server = Process.Start(WorkbenchProcess.In(folder, WorkbenchProcess.ServerRole, $"{port}"))!;
        using var stopping = interruption.Token.Register(server.StandardInput.Close);
        if (server.StandardOutput.ReadLine() is { } address)
        {
            terminal.Output.WriteLine(address);
            terminal.Output.Flush();
            terminal.Tell($"Serving {Path.GetFullPath(folder)} to this computer only. Ctrl-C stops.");
            if (opensBrowser)
            {
                Open(address, terminal);
            }
        }

        server.WaitForExit();
        return interruption.Token.IsCancellationRequested ? ExitCode.Done
            : server.ExitCode is ExitCode.Done or ExitCode.BadInput ? server.ExitCode
            : ExitCode.Fault;
    }

    private static void Open(string address, Terminal terminal)
    {
        try
        {
            Process.Start(new ProcessStartInfo(address) { UseShellExecute = true })?.Dispose();
        }
        catch (Win32Exception)
        {
            terminal.Tell("No browser could be started. Paste the address into one.");
        }
    }
}
