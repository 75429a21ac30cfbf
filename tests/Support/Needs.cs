namespace HepBayes.TestSupport;

/// <summary>
/// Skips a test, visibly, on a machine that lacks what it needs. CI sets HEPBAYES_REQUIRE_TOOLS, which turns a missing
/// program into a failure.
/// </summary>
internal static class Needs
{
    /// <summary>A file in the folder of reference material that HEPBAYES_REFERENCE_DIR names.</summary>
    public static string Reference(string relative)
    {
        var folder = Environment.GetEnvironmentVariable("HEPBAYES_REFERENCE_DIR");
        Assert.SkipWhen(string.IsNullOrEmpty(folder), "HEPBAYES_REFERENCE_DIR is not set.");
        var path = Path.Combine(folder, relative);
        That(Path.Exists(path), $"HEPBAYES_REFERENCE_DIR has no {relative}.");
        return path;
    }

    /// <summary>The full path of a program on PATH.</summary>
    public static string Program(string name)
    {
        var found = (Environment.GetEnvironmentVariable("PATH") ?? "")
            .Split(Path.PathSeparator)
            .Select(folder => Path.Combine(folder, OperatingSystem.IsWindows() ? name + ".exe" : name))
            .FirstOrDefault(File.Exists);
        That(found is not null, $"{name} is not installed.");
        return found;
    }

    /// <summary>The path of Rscript, once R is known to have the package.</summary>
    public static string R(string package)
    {
        var rscript = Program("Rscript");
        var probe = Command.Run(rscript, ["-e", $"quit(status = !nzchar(system.file(package = '{package}')))"]);
        That(probe.ExitCode == 0, $"The R package {package} is not installed.");
        return rscript;
    }

    public static void That(bool available, string reason)
    {
        Assert.False(!available && Environment.GetEnvironmentVariable("HEPBAYES_REQUIRE_TOOLS") == "1", reason);
        Assert.SkipUnless(available, reason);
    }
}
