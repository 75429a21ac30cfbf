using HepBayes.Reporting.Views;

namespace HepBayes.Reporting.Tests;

public class ModelDiagramTests
{
    [Fact]
    public void A_grouped_model_is_drawn_before_it_is_split()
    {
        var model = Hb.Load(
            """
            group age = 0 to 80
            split by age
            param g[age] = 1 / (1 + age)
            state S = 1
            state I = 1
            infection contact: S -> I = S * sum(I)
            flow: I -> S = (1 - g) * I
            flow: S, I -> = g * each
            flow: -> S[age = 0] = 2
            ageing age
            """
        ).Model;
        var diagram = ModelDiagram.Of(model);
        Assert.Equal(["S", "I"], diagram.States.Select(state => state.Name));
        Assert.Equal(
            ["S>I contact", "I>S (1-g)", "S> g", "I> g", ">S 2"],
            diagram.Arrows.Select(a => $"{a.From}>{a.To} {a.Label}")
        );
    }

    [Fact]
    public void Equations_are_read_as_the_flows_they_stand_for()
    {
        var model = Hb.Load(
            string.Concat("b s g m p".Split(' ').Select(name => $"param {name} = 0.5\n"))
                + string.Concat("SEAIR".Select(name => $"state {name} = 1\n"))
                + """
                S' = m - b * S * (I + A)
                E' = new(b * (I + A) * S) - (s + m) * E
                A' = p * s * E - g * A
                I' = (1 - p) * s * E - g * I
                R' = g * (A + I)
                """
        ).Model;
        Assert.Equal(
            [">S m", "A>R g", "E> m", "E>A p·s", "E>I (1-p)·s", "I>R g", "S>E infects"],
            ModelDiagram
                .Of(model)
                .Arrows.Select(a => $"{a.From}>{a.To} {(a.IsInfection ? "infects" : a.Label)}")
                .Order(StringComparer.Ordinal)
        );
    }
}
