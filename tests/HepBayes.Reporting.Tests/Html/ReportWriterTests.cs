using HepBayes.Reporting.Html;

namespace HepBayes.Reporting.Tests.Html;

public sealed class ReportWriterTests
{
    private const string Hostile = "\"><evil>{{ style }}";

    [Fact]
    public void Every_piece_of_text_is_escaped()
    {
        using var scratch = new Scratch();
        scratch.Write("a.svg", "<svg><evil/></svg>");

        var html = ReportWriter.Render(
            Filled(Hostile, 1, "a") with
            {
                Diagram = new([new(Hostile, Hostile)], [new(Hostile, null, Hostile)]),
            },
            scratch.Folder
        );

        Assert.DoesNotContain("<evil", html);
        Assert.Contains("<h1>&quot;&gt;&lt;evil&gt;{{ style }}</h1>", html);
    }

    [Theory]
    [InlineData(1, 2000)]
    [InlineData(300, 300)]
    [InlineData(100_000, 20)]
    public void The_page_stays_under_5_MB_and_says_what_is_left_out(int textLength, int count)
    {
        using var scratch = new Scratch();
        scratch.Write("plots/a.svg", new string(' ', 30_000));

        var path = ReportWriter.Write(Filled(new string('"', textLength), count, "a"), new(scratch.Folder)).Path;

        Assert.InRange(new FileInfo(path).Length, 500_000, 5_000_000);
        Assert.Contains("To keep this page under 5 MB", File.ReadAllText(path));
    }

    [Fact]
    public void A_full_gallery_names_the_quantities_that_it_omits()
    {
        using var scratch = new Scratch();
        scratch.Write("a.svg", new string(' ', 500_000));
        var page = Filled("x", 0, "a") with
        {
            Gallery = [.. "p q r s".Split(' ').Select(name => new GalleryItem(name, "Parameter", "a", "a"))],
        };

        Assert.Matches("shows 2 of 4 quantities.*plots.*: r, s</p>", ReportWriter.Render(page, scratch.Folder));
    }

    [Fact]
    public void A_stem_cannot_reach_outside_the_plots_folder()
    {
        using var scratch = new Scratch();
        scratch.Write("private.svg", "<svg/>");
        scratch.Write("plots/other.svg", "<svg/>");

        var html = ReportWriter.Render(Filled("x", 1, "../private"), scratch.Path("plots"));

        Assert.DoesNotContain("base64", html);
        Assert.Contains("This figure is missing", html);
    }

    private static ReportPage Filled(string text, int count, string stem)
    {
        T[] Many<T>(T item) => [.. Enumerable.Repeat(item, count)];
        var table = TableBlock.OfNumbers([text, text], Many<IReadOnlyList<string>>([text, text]), text);
        var section = new Section(
            text,
            text,
            [
                new FigureBlock(stem, text),
                new ParagraphBlock(text),
                new WarningBlock(text),
                new PreformattedBlock(text),
                table,
            ]
        );
        return new(text, text, new(VerdictLevel.Bad, text, Many(text)))
        {
            Headlines = [new(text, text, text)],
            Sections = Many(section),
            Gallery = Many(new GalleryItem(text, text, stem, stem, text)),
            FurtherSections = Many(section),
            Methods = text,
            Command = text,
        };
    }
}
