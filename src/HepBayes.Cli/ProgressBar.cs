using System.Diagnostics;
using Spectre.Console;

namespace HepBayes.Cli;

/// <summary>
/// Shows how far a long job has come, on standard error: a bar on a screen, and a line now and then in a log.
/// </summary>
internal static class ProgressBar
{
    public static T While<T>(Terminal terminal, Func<IProgress<ProgressUpdate>, T> job) =>
        terminal.IsInteractive ? OnScreen(terminal, job) : job(new Log(terminal));

    private static T OnScreen<T>(Terminal terminal, Func<IProgress<ProgressUpdate>, T> job) =>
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
            .Start(context => job(new Bar(context.AddTask("Starting"))));

    private sealed class Bar(ProgressTask task) : IProgress<ProgressUpdate>
    {
        /// <summary>At 100% the bar would count as finished, and stop its clock, though more stages follow.</summary>
        private const double MaxPercent = 99.4;

        public void Report(ProgressUpdate value)
        {
            task.Description = Markup.Escape($"{value.Stage} {value.Detail}");
            task.Value = MaxPercent * Math.Clamp(value.Fraction, 0, 1);
        }
    }

    private sealed class Log(Terminal terminal) : IProgress<ProgressUpdate>
    {
        private static readonly TimeSpan Interval = TimeSpan.FromSeconds(10);

        private readonly Stopwatch sinceShown = Stopwatch.StartNew();
        private string stage = "";

        public void Report(ProgressUpdate value)
        {
            lock (sinceShown)
            {
                if (value.Stage != stage || sinceShown.Elapsed > Interval)
                {
                    var status = FormattableString.Invariant($" {100 * value.Fraction:F0}% {value.Detail}").TrimEnd();
                    terminal.Tell(value.Stage == stage ? stage + status : value.Stage);
                    stage = value.Stage;
                    sinceShown.Restart();
                }
            }
        }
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
