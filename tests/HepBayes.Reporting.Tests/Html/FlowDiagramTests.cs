using System.Xml.Linq;
using HepBayes.Reporting.Html;

namespace HepBayes.Reporting.Tests.Html;

public sealed class FlowDiagramTests
{
    public static TheoryData<string> Models => [.. PageExamples.Models().Keys];

    [Theory]
    [MemberData(nameof(Models))]
    public void No_arrow_crosses_a_box_and_no_label_covers_a_box_or_another_label(string model)
    {
        var (scene, note) = PageExamples.Models()[model].Arrange();

        Assert.Empty(note);
        Assert.All(scene.Routes, route => Assert.Equal(0, scene.Boxes.Sum(route.PointsIn)));
        var all = scene.Routes.Select(route => route.LabelBox).Concat(scene.Boxes).ToList();
        Assert.All(all, box => Assert.Single(all, box.IntersectsWith));
    }

    [Fact]
    public void A_large_model_keeps_every_state_and_says_what_it_leaves_out()
    {
        var model = PageExamples.AgeGroups(16);
        var texts = Texts(model);
        Assert.Superset(model.States.Select(state => state.Name).ToHashSet(), texts);
        Assert.Contains(texts, text => text.StartsWith("Too large for labels", StringComparison.Ordinal));
        Assert.Contains(Texts(PageExamples.AgeGroups(40)), text =>
            text.StartsWith("Only 240 of 280 states", StringComparison.Ordinal)
        );
    }

    [Fact]
    public void Markup_stays_text() =>
        Assert.Superset(
            new HashSet<string> { "<b>", "a&b", "x < 1" },
            Texts(new([new("<b>", "a&b")], [new("<b>", null, "x < 1")]))
        );

    [Fact]
    public void Random_models_with_loops_and_repeated_arrows_give_finite_drawings()
    {
        var random = new Random(1);
        for (var count = 0; count < 20; count++)
        {
            string End() => random.Next(count + 1) is var state && state < count ? $"X{state}" : null;
            var model = new FlowDiagram(
                [.. Enumerable.Range(0, count).Select(state => new FlowState($"X{state}"))],
                [
                    .. Enumerable
                        .Range(0, 3 * count)
                        .Select(_ => new FlowArrow(
                            End(),
                            End(),
                            new string('k', random.Next(30)),
                            random.Next(4) == 0
                        )),
                ]
            );

            Assert.DoesNotMatch("NaN|Infinity", model.ToSvg());
            Assert.Equal(count, model.Arrange().Scene.Boxes.Distinct().Count());
        }
    }

    private static HashSet<string> Texts(FlowDiagram model) =>
        [
            .. XDocument
                .Parse(model.ToSvg())
                .Descendants()
                .Where(element => element.Name.LocalName == "text")
                .Select(text => text.Value),
        ];
}
