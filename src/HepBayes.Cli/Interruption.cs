using System.Diagnostics;
using System.Runtime.InteropServices;
using HepBayes.Workflows;

namespace HepBayes.Cli;

/// <summary>
/// While it lives, Ctrl-C or SIGTERM asks the work to stop and save. A second one ends the process at once.
/// </summary>
internal sealed class Interruption : IDisposable
{
    private const string ShowCursor = "\e[?25h";

    /// <summary>Launchers such as timeout pass a signal on, so that one request can arrive twice.</summary>
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(100);

    private readonly CancellationTokenSource source = new();
    private readonly CancellationTokenSource byUser = new();
    private readonly Stopwatch sinceFirst = new();
    private readonly PosixSignalRegistration[] registrations;
    private readonly Terminal terminal;

    public Interruption(Terminal terminal)
    {
        this.terminal = terminal;
        registrations =
        [
            PosixSignalRegistration.Create(PosixSignal.SIGINT, Handle),
            PosixSignalRegistration.Create(PosixSignal.SIGTERM, Handle),
        ];
    }

    public CancellationToken Token => source.Token;

    public WorkflowContext Context =>
        new()
        {
            Cancellation = Token,
            Notify = terminal.Tell,
            NameOf = Flags.Of,
        };

    /// <summary>
    /// Is cancelled only by Ctrl-C. SIGTERM may come from a logout or a limit on the login node instead.
    /// </summary>
    public CancellationToken ByUser => byUser.Token;

    /// <summary>Runs a workflow that a signal stops, under a progress bar.</summary>
    public T Run<T>(Func<WorkflowContext, T> workflow) =>
        ProgressBar.While(terminal, progress => workflow(Context with { Progress = progress }));

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
        byUser.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        lock (sinceFirst)
        {
            signal.Cancel = sinceFirst.Elapsed < Echo;
            sinceFirst.Start();
        }

        try
        {
            if (signal.Signal == PosixSignal.SIGINT)
            {
                byUser.Cancel();
            }

            source.Cancel();
            if (!signal.Cancel && terminal.IsInteractive)
            {
                Console.Error.WriteLine(ShowCursor);
            }
        }
        catch (ObjectDisposedException)
        {
            // The work ended as the signal came.
        }
    }
}
