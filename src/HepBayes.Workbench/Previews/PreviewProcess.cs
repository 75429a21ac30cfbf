using System.Collections.Concurrent;
using System.Diagnostics;
using System.Globalization;
using HepBayes.Errors;
using HepBayes.Workflows;

namespace HepBayes.Workbench.Previews;

/// <summary>
/// Hands whatever is typed or uploaded to a <see cref="PreviewWorker"/> in another process. Compiling a model cannot be
/// cancelled, but a process can be ended: so no text can hang the server, or take the memory of a running fit.
/// </summary>
internal sealed class PreviewProcess : IDisposable
{
    private const long MaxHeapBytes = 2L << 30;

    private static readonly TimeSpan TimeLimit = TimeSpan.FromSeconds(60);

    /// <summary>For work that no page waits for any more. A new worker takes about as long to warm up.</summary>
    private static readonly TimeSpan Grace = TimeSpan.FromSeconds(3);

    private readonly Lock replacing = new();
    private Worker? current;

    /// <summary>Starts the worker, if there is none.</summary>
    public void WarmUp() => Current();

    public async Task<Reply> Ask(string kind, string json, CancellationToken abandoned)
    {
        // A worker may be ended because of another request, so this one gets a second.
        return await TryAsk(kind, json, abandoned)
            ?? await TryAsk(kind, json, abandoned)
            ?? throw TooMuch("The preview failed, most likely because the model is too large for it.");
    }

    public void Dispose() => current?.End();

    private static InputException TooMuch(string message) =>
        new(
            ErrorCode.CannotServe,
            null,
            message,
            "The text is kept. Use fewer cells, or save it and use the commands."
        );

    private async Task<Reply?> TryAsk(string kind, string json, CancellationToken abandoned)
    {
        var worker = Current();
        var answer = worker.Ask(kind, json);
        try
        {
            return await answer.WaitAsync(TimeLimit, abandoned);
        }
        catch (TimeoutException)
        {
            worker.End();
            throw TooMuch($"The preview was given up after {TimeLimit.TotalSeconds} seconds.");
        }
        catch (OperationCanceledException)
        {
            if (await Task.WhenAny(answer, Task.Delay(Grace, CancellationToken.None)) != answer)
            {
                worker.End();
            }

            throw;
        }
    }

    private Worker Current()
    {
        lock (replacing)
        {
            return current is { HasEnded: false } ? current : current = new();
        }
    }

    private sealed class Worker
    {
        private readonly ConcurrentDictionary<int, TaskCompletionSource<Reply?>> waiting = [];
        private readonly TaskCompletionSource<Reply?> ended = new(TaskCreationOptions.RunContinuationsAsynchronously);
        private readonly Process process;
        private int asked;

        public Worker()
        {
            var start = WorkbenchProcess.In(".", WorkbenchProcess.WorkerRole);
            start.Environment["DOTNET_GCHeapHardLimit"] = MaxHeapBytes.ToString("X", CultureInfo.InvariantCulture);
            process = Process.Start(start)!;
            new Thread(Listen) { IsBackground = true }.Start();
        }

        public bool HasEnded => ended.Task.IsCompleted;

        /// <summary>Null if the worker ends first.</summary>
        public async Task<Reply?> Ask(string kind, string json)
        {
            var id = Interlocked.Increment(ref asked);
            var answer = waiting[id] = new(TaskCreationOptions.RunContinuationsAsynchronously);
            await Task.Yield();
            try
            {
                lock (waiting)
                {
                    process.StandardInput.WriteLine(Wire.Write(new Question(id, kind, json)));
                }
            }
            catch (IOException)
            {
                End();
            }

            return await await Task.WhenAny(answer.Task, ended.Task);
        }

        public void End()
        {
            ended.TrySetResult(null);
            process.Kill();
        }

        private void Listen()
        {
            try
            {
                while (process.StandardOutput.ReadLine() is { } line)
                {
                    var answer = Wire.Read<Answer>(line);
                    waiting.TryRemove(answer.Id, out var asker);
                    asker?.SetResult(answer.Reply);
                }
            }
            catch (System.Text.Json.JsonException)
            {
                // The worker was ended in the middle of a line.
            }

            End();
        }
    }
}
