using Spectre.Console;

namespace HepBayes.Cli;

/// <summary>Shows how far a long job has come, on standard error: a bar on a screen, and a line now and then in a log.</summary>
internal static class ProgressBar
{
    private static readonly TimeSpan LogInterval = TimeSpan.FromSeconds(10);

    /// <summary>Says what stage the job is in, how far that has come from 0 to 1, and any detail. Threads may call it at once.</summary>
    public delegate void Update(string stage, double fraction, string detail = "");

    public static T While<T>(Terminal terminal, Func<Update, T> job) =>
        terminal.IsInteractive ? OnScreen(terminal, job) : InLog(terminal, job);

    private static T OnScreen<T>(Terminal terminal, Func<Update, T> job) =>
        AnsiConsole
            .Create(new() { Out = new Screen(terminal.Error), Interactive = InteractionSupport.Yes })
            .Progress()
            .AutoClear(true)
            .Columns(
                new ProgressBarColumn { Width = 24 },
                new PercentageColumn(),
                new ElapsedTimeColumn(),
                new TaskDescriptionColumn { Alignment = Justify.Left }
            )
            .Start(context =>
            {
                var task = context.AddTask("Starting");
                return job(
                    (stage, fraction, detail) =>
                        (task.Description, task.Value) = (
                            Markup.Escape($"{stage} {detail}"),
                            99.4 * Math.Clamp(fraction, 0, 1)
                        )
                );
            });

    private static T InLog<T>(Terminal terminal, Func<Update, T> job)
    {
        var (shown, clock) = ("", System.Diagnostics.Stopwatch.StartNew());
        return job(
            (stage, fraction, detail) =>
            {
                lock (clock)
                {
                    if (stage != shown || clock.Elapsed > LogInterval)
                    {
                        terminal.Tell(
                            stage != shown
                                ? stage
                                : FormattableString.Invariant($"{stage} {100 * fraction:F0}% {detail}").TrimEnd()
                        );
                        shown = stage;
                        clock.Restart();
                    }
                }
            }
        );
    }

    private sealed class Screen(TextWriter writer) : IAnsiConsoleOutput
    {
        public TextWriter Writer => writer;

        public bool IsTerminal => true;

        public int Width => Console.IsOutputRedirected || Console.WindowWidth <= 0 ? 80 : Console.WindowWidth;

        public int Height => 24;

        public void SetEncoding(System.Text.Encoding encoding) { }
    }
}
