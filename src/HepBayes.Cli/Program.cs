using System.CommandLine;
using System.Text;
using HepBayes.Cli.Commands;
using HepBayes.Errors;

namespace HepBayes.Cli;

internal static class Program
{
    /// <summary>Runs one command line, and returns its exit code.</summary>
    public static int Run(string[] arguments, Terminal terminal)
    {
        var parsed = Root(terminal).Parse(arguments, new() { ResponseFileTokenReplacer = null });
        if (UnknownOption.In(parsed, arguments) is { } unknown)
        {
            terminal.Tell(unknown.ToString());
            return ExitCode.BadInput;
        }

        if (parsed.Errors.Count > 0 && arguments.Length > 0)
        {
            var command = parsed.CommandResult.Command is RootCommand ? "" : parsed.CommandResult.Command.Name + " ";
            terminal.Tell(
                $"error {ErrorCode.BadSetting}: {string.Join('\n', parsed.Errors.Select(error => error.Message))}\n "
                    + $" See hepbayes {command}--help."
            );
            return ExitCode.BadInput;
        }

        try
        {
            // Commands that have work to save handle signals themselves, through Interruption.
            using var help = new StringWriter();
            var code = parsed.Invoke(
                new()
                {
                    EnableDefaultExceptionHandler = false,
                    ProcessTerminationTimeout = null,
                    Output = help,
                    Error = terminal.Error,
                }
            );

            // Help takes the program's name from the assembly, which cannot share the library's.
            terminal.Output.Write(
                help.ToString().Replace(RootCommand.ExecutableName, "hepbayes", StringComparison.Ordinal)
            );
            terminal.Output.Flush();
            return parsed.Errors.Count > 0 ? ExitCode.BadInput : code;
        }
        catch (Exception error)
        {
            return Explain(error, terminal);
        }
    }

    public static RootCommand Root(Terminal terminal) =>
        new("Bayesian inference for compartment models of hepatitis B and C.")
        {
            FitCommand.Create(terminal),
            R0Command.Create(terminal),
            CompareCommand.Create(terminal),
            LsqCommand.Create(terminal),
            CalibrateCommand.Create(terminal),
            CheckCommand.Create(terminal),
            SimulateCommand.Create(terminal),
            SensitivityCommand.Create(terminal),
            ForecastCommand.Create(terminal),
            ReportCommand.Create(terminal),
            ResumeCommand.Create(terminal),
            ExportCommand.Create(terminal),
            BatchCommand.Create(terminal),
            TaskCommand.Create(terminal),
            ReproduceCommand.Create(terminal),
            NewCommand.Create(terminal),
            ServeCommand.Create(terminal),
        };

    private static int Main(string[] arguments)
    {
        var utf8 = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false);
        if (OperatingSystem.IsWindows())
        {
            Console.OutputEncoding = utf8;
        }

        var output = new StreamWriter(Console.OpenStandardOutput(), utf8) { NewLine = "\n" };
        var error = new StreamWriter(Console.OpenStandardError(), utf8) { NewLine = "\n", AutoFlush = true };
        var terminal = new Terminal(
            WithLineEnds(output, Console.IsOutputRedirected),
            WithLineEnds(error, Console.IsErrorRedirected)
        )
        {
            IsInteractive = !Console.IsErrorRedirected,
        };
        return Run(arguments, terminal);
    }

    /// <summary>Files and pipes get bare line feeds on every system.</summary>
    private static TextWriter WithLineEnds(TextWriter writer, bool isRedirected) =>
        OperatingSystem.IsWindows() && !isRedirected ? new CarriageReturnWriter(writer) : writer;

    private static int Explain(Exception error, Terminal terminal)
    {
        switch (error)
        {
            case AggregateException several:
                return Explain(several.InnerExceptions[0], terminal);
            case OperationCanceledException:
                terminal.Tell("Stopped.");
                return ExitCode.NotConverged;
            case InputException:
                terminal.Tell(error.Message);
                return ExitCode.BadInput;
            case IOException or UnauthorizedAccessException:
                terminal.Tell(
                    new Problem(
                        ErrorCode.CannotWrite,
                        null,
                        error.Message,
                        "Free some disk space, check permissions, or close any program that holds the file. "
                            + "A fit goes on with hepbayes resume."
                    ).ToString()
                );
                return ExitCode.BadInput;
            case OutOfMemoryException:
                var remedy =
                    "Use fewer --threads, rows or draws, or allow more memory. A fit goes on with hepbayes resume.";
                terminal.Tell(
                    new Problem(ErrorCode.OutOfMemory, null, "There is not enough memory.", remedy).ToString()
                );
                return ExitCode.BadInput;
            default:
                var detail =
                    Environment.GetEnvironmentVariable("HEPBAYES_TRACE") == "1"
                        ? error.ToString()
                        : $"{error.GetType().Name}: {error.Message}";
                terminal.Tell(
                    $"internal fault: {detail}\n  This is a bug in HepBayes. Please report it, "
                        + "with the output under HEPBAYES_TRACE=1."
                );
                return ExitCode.Fault;
        }
    }
}
