using HepBayes.Runs;

namespace HepBayes.Tests.Runs;

public class AtomicFileTests
{
    [Fact]
    public void Replaces_a_file_with_unmarked_UTF8()
    {
        using var scratch = new Scratch();
        var path = scratch.Write(Path.Combine("结果 1", "a.txt"), "old and longer");
        AtomicFile.WriteText(path, "β");
        Assert.Equal([0xCE, 0xB2], File.ReadAllBytes(path));
        Assert.Equal([path], Directory.GetFiles(Path.GetDirectoryName(path)));
    }

    [Fact]
    public void A_write_that_fails_leaves_the_old_file_and_nothing_else()
    {
        using var scratch = new Scratch();
        var path = scratch.Write("a.txt", "old");
        Assert.Throws<IOException>(() => AtomicFile.Write(path, stream =>
            {
                stream.Write(new byte[200_000]);
                Assert.Equal("old", File.ReadAllText(path));
                throw new IOException("No space left on device");
            }));
        Assert.Equal("old", File.ReadAllText(path));
        Assert.Equal([path], Directory.GetFiles(scratch.Folder));
    }

    [Fact]
    public void Removes_what_a_killed_writer_left()
    {
        using var scratch = new Scratch();
        var kept = scratch.Write(".partial-results", "kept");
        scratch.Write(AtomicFile.PartialIn("plots"), "half");
        scratch.Write(AtomicFile.PartialIn(AtomicFile.PartialIn("")), "half");
        AtomicFile.RemoveLeftovers(scratch.Folder);
        Assert.Equal([kept], Directory.GetFiles(scratch.Folder, "*", SearchOption.AllDirectories));
    }
}
