using System.Text;
using System.Xml.Linq;
using HepBayes.Reporting.Charts;
using SkiaSharp;

namespace HepBayes.Reporting.Tests.Charts;

public sealed class FigureTests
{
    private static readonly Dictionary<string, Chart> Charts = Examples.All();

    public FigureTests() => Needs.That(Figure.Unavailable is null, "No font is installed.");

    public static TheoryData<string> Kinds => [.. Charts.Keys];

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_chart_shows_its_data_in_both_formats_with_labels_inside_the_figure_and_apart(string kind)
    {
        var chart = Charts[kind];
        var (png, svg, _) = new Figure(chart).Render(FontSet.Installed);

        using var bitmap = SKBitmap.Decode(png);
        Assert.Equal(2 * chart.Size.Width, bitmap.Width);
        Assert.True(ColouredPixelsBelowTheLegend(bitmap) > 200);
        Assert.InRange(svg.Length, 1000, kind == "pairs" ? 250_000 : 80_000);
        using var canvas = Drawn(chart);
        Assert.Equal(canvas.Labels.Select(label => label.Text), Texts(svg));
        var boxes = canvas.Labels.Select(label => (label.Text, Box: BoxOf(label))).ToList();
        Assert.All(boxes, label => Assert.True(SKRect.Create(canvas.Size).Contains(label.Box), label.Text));
        Assert.All(boxes, label => Assert.Single(boxes, other => other.Box.IntersectsWith(label.Box)));
    }

    [Fact]
    public void A_translucent_band_is_painted_once_where_its_values_put_it()
    {
        var band = new Curve("", [0, 1], [double.NaN, double.NaN]) { Bands = [new("", [0, 0], [0.5, 0.5])] };
        var chart = new LineChart(new(), new() { Min = 0, Max = 1 }, [band]);

        using var bitmap = SKBitmap.Decode(new Figure(chart).Render(FontSet.Installed).Png);

        Assert.InRange(bitmap.GetPixel(600, 560).Red, (255 * 0.78) - 2, (255 * 0.78) + 2);
        Assert.Equal(SKColors.White, bitmap.GetPixel(600, 200));
    }

    [Fact]
    public void Each_panel_is_clipped_once_in_the_SVG()
    {
        var svg = Encoding.UTF8.GetString(new Figure(Charts["grid"]).Render(FontSet.Installed).Svg);
        Assert.Equal(6, XDocument.Parse(svg).Descendants().Count(element => element.Name.LocalName == "clipPath"));
    }

    [Fact]
    public void Figures_saved_in_parallel_equal_those_saved_alone()
    {
        using var scratch = new Scratch();
        var figures = Charts
            .Where(chart => chart.Key != "pairs")
            .Select(chart => (chart.Key, new Figure(chart.Value)))
            .ToList();

        var saved = Figure.SaveAll(scratch.Path("many"), figures, threads: 4);

        Assert.Equal(figures.Select(figure => figure.Item2.Save(scratch.Path("one"), figure.Key)), saved);
        Assert.Equal(2 * figures.Count, Directory.GetFiles(scratch.Path("many")).Length);
        Assert.All(Directory.GetFiles(scratch.Path("one")), file =>
            Assert.True(
                File.ReadAllBytes(file)
                    .SequenceEqual(File.ReadAllBytes(scratch.Path("many/" + Path.GetFileName(file)))),
                file
            )
        );
    }

    [Fact]
    public void Awkward_numbers_and_names_still_give_a_valid_figure()
    {
        double[] awkward =
        [
            0,
            1,
            -1,
            double.NaN,
            double.PositiveInfinity,
            double.NegativeInfinity,
            1e-320,
            1e308,
            1 + 1e-11,
        ];
        var random = new Random(1);
        double Number() =>
            random.Next(14) is var pick && pick < awkward.Length
                ? awkward[pick]
                : (random.NextDouble() - 0.3) * Math.Pow(10, random.Next(-30, 30));
        for (var trial = 0; trial < 100; trial++)
        {
            double[] values = [.. Enumerable.Range(0, random.Next(6)).Select(_ => Number())];
            var name = string.Concat(random.GetItems<char>("aβ <&\0\n\uD800\uFFFF病", random.Next(80)));
            using var canvas = Drawn(new GridChart(EveryChartOf(values, name, log: trial % 2 == 0), 4));
            using var shapes = canvas.Finish();

            Assert.NotEmpty(Texts(SvgWriter.Write(canvas, shapes)));
            Assert.All(canvas.Labels, label =>
                Assert.True(float.IsFinite(label.X + label.Y), string.Join(", ", values))
            );
        }
    }

    [Fact]
    public void Without_fonts_there_is_a_message_and_no_figure()
    {
        var error = Assert.Throws<InputException>(() => new Figure(Charts["fit"]).Render(new FontSet([])));
        Assert.Contains("HB602", error.Message);
        Assert.Contains("fonts-dejavu-core", error.Message);
    }

    [Fact]
    public void Chinese_falls_back_on_another_font_and_is_reported_without_one()
    {
        Needs.That(
            SKFontManager.Default.FontFamilies.Intersect(["DejaVu Sans", "Noto Sans CJK SC"]).Count() == 2,
            "DejaVu or Noto CJK is not installed."
        );
        var figure = new Figure(new HistogramChart("β₂ 病例", [1, 2, 3]));

        Assert.Equal("", figure.Render(FontSet.Installed).MissingCharacters);
        Assert.Equal("病例", figure.Render(new FontSet(["DejaVu Sans"])).MissingCharacters);
        using var scratch = new Scratch();
        Assert.Contains(
            "\U0010FFFD",
            new Figure(new HistogramChart("\U0010FFFD", [1, 2])).Save(scratch.Folder, "x").Warning
        );
    }

    [Theory]
    [InlineData("long-tail", "Not shown: 200 of 8,000 values, far in the tails")]
    [InlineData("long-tail", "Least squares (off scale at 1×10¹²)")]
    [InlineData("constant", "Fixed at 0.0069")]
    [InlineData("fit", "2004")]
    [InlineData("family", "2020-01-01")]
    public void A_chart_says(string kind, string text)
    {
        using var canvas = Drawn(Charts[kind]);
        Assert.Contains(text, canvas.Labels.Select(label => label.Text));
    }

    private static Chart[] EveryChartOf(double[] values, string name, bool log)
    {
        var axis = new ChartAxis(name, log);
        Mark[] marks = [.. values.Select(value => new Mark(name, value, values[0], values[^1]))];
        var curve = new Curve(name, values, values) { Bands = [new(name, values, values)], Dashed = true };
        return
        [
            new HistogramChart(name, values)
            {
                Log = log,
                Marks = marks,
                Curve = new(name, x => 1 / x),
            },
            new TraceChart(name, [values, []]) { Log = log },
            new RankChart(name, [values]),
            new AutocorrelationChart(name, [values]),
            new LineChart(axis, axis, [curve]) { Points = [new(name, values, values)] },
            new BoxChart(axis, [new(name, values)]),
            new BarChart(axis, marks),
            new ForestChart(axis, [new(name, marks)]),
            new CalibrationChart(name, [.. values.Select((_, bin) => bin)]),
            new EigenvalueChart([new(name, [.. values.Select(value => new System.Numerics.Complex(value, value))])]),
            new PairsChart([new(name, values), new(name, values)]),
            new HeatMapChart(
                new(),
                new(),
                [0, 1],
                [0, 1],
                new[,]
                {
                    { values.FirstOrDefault(), 1 },
                    { 1, values.LastOrDefault() },
                },
                axis
            ),
        ];
    }

    private static FigureCanvas Drawn(Chart chart)
    {
        var canvas = new FigureCanvas(chart.Size, FontSet.Installed);
        chart.Draw(canvas, SKRect.Inflate(SKRect.Create(canvas.Size), -Style.Margin, -Style.Margin));
        return canvas;
    }

    private static List<string> Texts(byte[] svg) =>
        [
            .. XDocument
                .Parse(Encoding.UTF8.GetString(svg))
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(text => text.Value),
        ];

    private static int ColouredPixelsBelowTheLegend(SKBitmap bitmap) =>
        bitmap.Pixels.Skip(bitmap.Width * bitmap.Height / 4).Count(pixel => Math.Abs(pixel.Red - pixel.Blue) > 40);

    private static SKRect BoxOf(TextLabel label)
    {
        var (length, half) = (FontSet.Installed.Width(label.Text, label.Size, label.Bold), 0.4f * label.Size);
        var before =
            length
            * label.Align switch
            {
                SKTextAlign.Left => 0,
                SKTextAlign.Center => 0.5f,
                _ => 1,
            };
        return label.Upwards
            ? SKRect.Create(label.X - half, label.Y + before - length, 2 * half, length)
            : SKRect.Create(label.X - before, label.Y - half, length, 2 * half);
    }
}
