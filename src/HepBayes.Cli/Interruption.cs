using System.Diagnostics;
using System.Runtime.InteropServices;

namespace HepBayes.Cli;

/// <summary>While it lives, Ctrl-C or SIGTERM asks the work to stop and save. A second one ends the process at once.</summary>
internal sealed class Interruption : IDisposable
{
    private const string ShowCursor = "\e[?25h";

    /// <summary>Launchers such as timeout pass a signal on, so that one request can arrive twice.</summary>
    private static readonly TimeSpan Echo = TimeSpan.FromMilliseconds(100);

    private readonly CancellationTokenSource source = new();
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

    /// <summary>
    /// Whether the user pressed Ctrl-C. SIGTERM may come from a logout or a limit on the login node instead.
    /// </summary>
    public bool IsByUser { get; private set; }

    public void Dispose()
    {
        Array.ForEach(registrations, registration => registration.Dispose());
        source.Dispose();
    }

    private void Handle(PosixSignalContext signal)
    {
        lock (sinceFirst)
        {
            signal.Cancel = sinceFirst.Elapsed < Echo;
            sinceFirst.Start();
            IsByUser |= signal.Signal == PosixSignal.SIGINT;
        }

        try
        {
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
