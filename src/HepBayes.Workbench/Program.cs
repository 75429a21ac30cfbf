using System.Globalization;
using System.Runtime.InteropServices;
using HepBayes.Data;
using HepBayes.Workbench.Hosting;
using HepBayes.Workbench.Previews;
using HepBayes.Workflows;

namespace HepBayes.Workbench;

/// <summary>
/// The server, or its worker for previews. Either serves the current folder and nothing else, and ends when its
/// standard input does, so that neither outlives the process that started it.
/// </summary>
internal static class Program
{
    private const int BadInput = 2;

    /// <summary>Long analyses hold threads of the pool, which would otherwise keep pages waiting.</summary>
    private const int ReadyThreads = 64;

    private static async Task<int> Main(string[] arguments)
    {
        FileBoundary.ConfineProcessTo(Environment.CurrentDirectory);
        ThreadPool.SetMinThreads(ReadyThreads, ReadyThreads);
        switch (arguments)
        {
            case [WorkbenchProcess.WorkerRole]:
                PreviewWorker.Run();
                return 0;
            case [WorkbenchProcess.ServerRole, var port]:
                return await Serve(port.Length == 0 ? null : int.Parse(port, CultureInfo.InvariantCulture));
            default:
                Console.Error.WriteLine("Start the workbench with: hepbayes serve");
                return BadInput;
        }
    }

    private static async Task<int> Serve(int? port)
    {
        var stop = new TaskCompletionSource(TaskCreationOptions.RunContinuationsAsynchronously);
        void Stop(PosixSignalContext signal)
        {
            signal.Cancel = true;
            stop.TrySetResult();
        }

        using var interrupt = PosixSignalRegistration.Create(PosixSignal.SIGINT, Stop);
        using var terminate = PosixSignalRegistration.Create(PosixSignal.SIGTERM, Stop);
        using var hangUp = PosixSignalRegistration.Create(PosixSignal.SIGHUP, Stop);
        var endOfInput = Task.Run(() => Console.OpenStandardInput().CopyTo(Stream.Null));
        try
        {
            await Server.Run(port, Console.WriteLine, Task.WhenAny(stop.Task, endOfInput));
            return 0;
        }
        catch (InputException error)
        {
            Console.Error.WriteLine(error.Message);
            return BadInput;
        }
    }
}
