using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text;

namespace HepBayes.Workflows;

/// <summary>How the workbench's program, which lies beside this one, is started. Closing its input stops it.</summary>
internal static class WorkbenchProcess
{
    /// <summary>Takes a port, or an empty argument for the usual one, and prints its address.</summary>
    public const string ServerRole = "server";

    public const string WorkerRole = "worker";

    public static ProcessStartInfo In(string folder, params string[] arguments)
    {
        var host = Path.Combine(RuntimeEnvironment.GetRuntimeDirectory(), "..", "..", "..", "dotnet");
        var program = Path.Combine(AppContext.BaseDirectory, "HepBayes.Workbench.dll");

        // A package holds only the command's list of dependencies, which is where native libraries are found.
        var dependencies = ((string)AppContext.GetData("APP_CONTEXT_DEPS_FILES")!).Split(';')[0];
        return new(
            Path.GetFullPath(OperatingSystem.IsWindows() ? host + ".exe" : host),
            ["exec", "--depsfile", dependencies, program, .. arguments]
        )
        {
            WorkingDirectory = folder,
            RedirectStandardInput = true,
            RedirectStandardOutput = true,
            StandardInputEncoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
            StandardOutputEncoding = Encoding.UTF8,
        };
    }
}
