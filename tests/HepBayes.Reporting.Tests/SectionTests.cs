namespace HepBayes.Reporting.Tests;

public sealed class SectionTests
{
    [Fact]
    public void Every_kind_of_block_survives_JSON()
    {
        SectionBlock[] simple =
        [
            new ParagraphBlock("β \"病例\" </script>"),
            new WarningBlock("a\\b"),
            new PreformattedBlock(" x\n\ty\0"),
            new FigureBlock("fit", "Fit"),
        ];
        var table = TableBlock.OfNumbers(
            ["name", "mean"],
            [
                ["R0", "1.3"],
                ["", "−2"],
            ],
            "Summary"
        );

        var read = Section.FromJson(new Section("id", "Title", [.. simple, table]).ToJson(), "a.json");

        Assert.Equal(("id", "Title"), (read.Id, read.Title));
        Assert.Equal(simple, read.Blocks.Take(4));
        var readTable = Assert.IsType<TableBlock>(read.Blocks[4]);
        Assert.Equal(["name", "mean"], readTable.Header);
        Assert.Equal([false, true], readTable.Numeric);
        Assert.Equal(table.Rows, readTable.Rows);
        Assert.Equal("Summary", readTable.Caption);
    }

    [Fact]
    public void The_sections_of_a_released_run_are_written_back_as_they_were()
    {
        var folder = Repository.Path("tests/HepBayes.Cli.Tests/Fixtures/format-1/analyses");
        var saved = Directory.GetFiles(folder, "*.section.json").Select(File.ReadAllText).ToList();
        Assert.NotEmpty(saved);
        Assert.All(saved, json => Assert.Equal(json, Section.FromJson(json, "saved.json").ToJson()));
    }

    [Theory]
    [InlineData("null")]
    [InlineData("""{"id": "a", "title": "b"}""")]
    [InlineData("""{"id": "a", "title": "b", "blocks": [null]}""")]
    [InlineData("""{"id": "a", "title": "b", "blocks": [{"text": "no kind"}]}""")]
    [InlineData("""{"id": "a", "title": "b", "blocks": [{"kind": "paragraph"}]}""")]
    [InlineData("")]
    [InlineData("[]")]
    [InlineData("""{"id": "a", "title": null, "blocks": []}""")]
    [InlineData("""{"id": "a", "title": "b", "blocks": [{"kind": "video"}]}""")]
    public void A_damaged_file_is_named(string json) => AssertDamaged(json);

    [Theory]
    [InlineData("""  "header": ["x"], "numeric": [true], "rows": [[]]  """)]
    [InlineData("""  "header": ["x"], "numeric": [true], "rows": [[null]]  """)]
    [InlineData("""  "header": ["x"], "numeric": [true], "rows": [null]  """)]
    [InlineData("""  "header": ["x"], "numeric": null, "rows": []  """)]
    [InlineData("""  "header": ["x"], "numeric": [], "rows": []  """)]
    public void A_damaged_table_is_named(string table) =>
        AssertDamaged($$"""{"id": "a", "title": "b", "blocks": [{"kind": "table", "caption": "", {{table}}}]}""");

    private static void AssertDamaged(string json) =>
        Assert.StartsWith(
            "saved.json: error HB601",
            Assert.Throws<InputException>(() => Section.FromJson(json, "saved.json")).Message
        );
}
