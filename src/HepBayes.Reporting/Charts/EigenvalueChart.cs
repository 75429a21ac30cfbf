using System.Numerics;

namespace HepBayes.Reporting.Charts;

/// <summary>The eigenvalues at one equilibrium.</summary>
internal sealed record EigenvalueSet(string Label, IReadOnlyList<Complex> Values);

/// <summary>Eigenvalues in the complex plane, with the unstable half shaded.</summary>
internal sealed record EigenvalueChart(IReadOnlyList<EigenvalueSet> Sets) : PanelChart
{
    internal override Panel Build()
    {
        var all = Sets.SelectMany(set => set.Values).Append(Complex.Zero).ToList();
        var x = Scale.Covering(new("Real part"), all.Select(value => value.Real), margin: 0.1);
        var panel = new Panel(
            x,
            Scale.Covering(
                new("Imaginary part"),
                all.SelectMany(value => new[] { value.Imaginary, -value.Imaginary }),
                0.1
            )
        );
        var unstable = Style.Vermilion.WithAlpha(0.12);
        panel.Box(0, x.Max, panel.Y.Min, panel.Y.Max, unstable);
        panel.Horizontal(0, new(Style.Grey, 1));
        panel.Vertical(0, new(Style.Grey, 1));
        foreach (var (index, set) in Sets.Index())
        {
            var (shape, size) = index == 1 ? (ScottPlot.MarkerShape.OpenCircle, 11) : (Style.Shape(index), 7);
            panel.Markers(
                [.. set.Values.Select(value => value.Real)],
                [.. set.Values.Select(value => value.Imaginary)],
                shape,
                Style.Colour(index),
                size
            );
            panel.Keys.Add(new(set.Label, Shape: shape, Marker: Style.Colour(index)));
        }

        panel.Keys.Add(new("Unstable", Fill: unstable));
        return panel;
    }
}
