using HepBayes.Cli.Tests.Runs;

namespace HepBayes.Cli.Tests.Workbench;

/// <summary>One server for a class of tests. Beside its folder lies another, which it must not reach.</summary>
public sealed class SharedServer : IDisposable
{
    internal const string Secret = "secret_marker";

    private readonly Scratch scratch = new();

    public SharedServer()
    {
        Write("counts.csv", "time,cases\n0,1010\n1,730\n2,560\n3,400\n");
        Write("decay.hb", Workspace.Model + "data \"counts.csv\" by time\nobserve cases ~ poisson(I)\n");

        // Its name begins as the served folder's does.
        Write("../served-not/model.hb", $"param {Secret} = 1\n");
        Write("../served-not/table.csv", $"time,{Secret}\n0,1\n1,2\n");
        Server = new(Workspace.Launcher, Path(""));
    }

    internal ServedFolder Server { get; }

    internal string Path(string relative) => System.IO.Path.GetFullPath(scratch.Path("served/" + relative));

    internal string Write(string relative, string text) => scratch.Write(Path(relative), text);

    internal string Write(string relative, byte[] content) => scratch.Write(Path(relative), content);

    internal string Read(string relative) => File.ReadAllText(Path(relative));

    internal void CopyFixture(string fixture, string to)
    {
        var from = Repository.Path("tests/HepBayes.Cli.Tests/Fixtures/" + fixture);
        foreach (var file in Directory.GetFiles(from, "*", SearchOption.AllDirectories))
        {
            Write($"{to}/{System.IO.Path.GetRelativePath(from, file)}", File.ReadAllBytes(file));
        }
    }

    public void Dispose()
    {
        Server.Dispose();
        scratch.Dispose();
    }
}
