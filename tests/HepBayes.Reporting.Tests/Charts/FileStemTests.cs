using HepBayes.Reporting.Charts;

namespace HepBayes.Reporting.Tests.Charts;

public sealed class FileStemTests
{
    [Fact]
    public void A_plain_name_is_kept() => Assert.Equal("trace-beta_1", FileStem.Of("trace-beta_1"));

    [Fact]
    public void Names_that_a_disk_would_confuse_or_refuse_get_distinct_stems()
    {
        string[] names =
        [
            "r0",
            "R0",
            "a/b",
            "a_b",
            "a:b",
            "β",
            "Β",
            "é",
            "e\u0301",
            "con",
            "_con",
            "",
            "..",
            "-rf",
            new('x', 300),
            new('x', 301),
        ];

        var stems = Array.ConvertAll(names, FileStem.Of);

        Assert.Equal(names.Length, stems.Distinct(StringComparer.OrdinalIgnoreCase).Count());
        Assert.All(stems, stem => Assert.DoesNotMatch(@"^(con(\.|$)|[-.]|$)", stem));
    }

    [Fact]
    public void Any_name_gives_a_short_file_name_with_no_reserved_character()
    {
        var random = new Random(1);
        for (var trial = 0; trial < 500; trial++)
        {
            var name = string.Concat(
                Enumerable.Range(0, random.Next(200)).Select(_ => (char)random.Next(trial % 2 == 0 ? 128 : 65536))
            );

            var stem = FileStem.Of(name);

            Assert.True(FileStem.IsSafe(stem));
            Assert.DoesNotContain(stem, c => c < ' ' || "/\\:*?\"<>| ".Contains(c));
            Assert.InRange(System.Text.Encoding.UTF8.GetByteCount(stem), 1, 220);
        }
    }
}
