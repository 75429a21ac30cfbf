using System.Diagnostics;
using System.Text;

namespace HepBayes.TestSupport;

internal sealed record CommandResult(int ExitCode, string Output, string Error)
{
    /// <summary>Standard output, after asserting that the command succeeded.</summary>
    public string Succeeded()
    {
        Assert.True(ExitCode == 0, $"Exit code {ExitCode}\n{Output}\n{Error}");
        return Output;
    }
}

/// <summary>Runs another program, without a shell.</summary>
internal static class Command
{
    public static Process Start(
        string program,
        IEnumerable<string> arguments,
        string folder = null,
        IDictionary<string, string> environment = null
    )
    {
        var start = new ProcessStartInfo(program, arguments)
        {
            WorkingDirectory = folder ?? "",
            RedirectStandardOutput = true,
            RedirectStandardError = true,
            StandardOutputEncoding = Encoding.UTF8,
            StandardErrorEncoding = Encoding.UTF8,
        };
        foreach (var (name, value) in environment ?? new Dictionary<string, string>())
        {
            start.Environment[name] = value;
        }

        return Process.Start(start);
    }

    public static CommandResult Run(
        string program,
        IEnumerable<string> arguments,
        string folder = null,
        IDictionary<string, string> environment = null
    )
    {
        using var process = Start(program, arguments, folder, environment);
        var error = process.StandardError.ReadToEndAsync();
        var output = process.StandardOutput.ReadToEnd();
        process.WaitForExit();
        return new(process.ExitCode, output, error.GetAwaiter().GetResult());
    }
}
