using HepBayes.Reporting.Views;

namespace HepBayes.Reporting.Tests;

public class ModelDiagramTests
{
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
