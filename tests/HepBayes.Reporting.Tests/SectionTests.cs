namespace HepBayes.Reporting.Tests;

public sealed class SectionTests
{
    [Fact]
    public void Every_kind_of_block_survives_JSON()
    {
        Block[] simple =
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
        Assert.Equal([new("name"), new("mean", Numeric: true)], readTable.Columns);
        Assert.Equal(table.Rows, readTable.Rows);
        Assert.Equal("Summary", readTable.Caption);
    }

    [Theory]
    [InlineData("")]
    [InlineData("[]")]
    [InlineData("""{"id": "a", "title": null, "blocks": []}""")]
    [InlineData("""{"id": "a", "title": "b", "blocks": [{"kind": "video"}]}""")]
    [InlineData(
        """{"id":"a","title":"b","blocks":[{"kind":"table","caption":"","header":["x"],"numeric":[true],"rows":[[]]}]}"""
    )]
    public void A_damaged_file_is_named(string json) =>
        Assert.StartsWith(
            "saved.json: error HB601",
            Assert.Throws<InputException>(() => Section.FromJson(json, "saved.json")).Message
        );
}
