using HepBayes.Statistics;
using ScottPlot;

namespace HepBayes.Reporting.Charts;

/// <summary>Draws of two quantities, with a point that stands for them all.</summary>
internal sealed record Cloud(string Label, double[] X, double[] Y, (double X, double Y) Centre);

/// <summary>Clouds of draws around an origin, with a line through some of their centres.</summary>
internal sealed record PlaneChart(ChartAxis X, ChartAxis Y, IReadOnlyList<Cloud> Clouds, Curve Line) : PanelChart
{
    private const int PointsDrawn = 400;

    internal override Panel Build()
    {
        var xs = Clouds.Select(cloud => Thinning.Evenly(cloud.X, PointsDrawn)).ToList();
        var ys = Clouds.Select(cloud => Thinning.Evenly(cloud.Y, PointsDrawn)).ToList();
        var panel = new Panel(
            Scale.Covering(X, xs.SelectMany(x => x).Concat(Clouds.Select(cloud => cloud.Centre.X)).Append(0)),
            Scale.Covering(Y, ys.SelectMany(y => y).Concat(Clouds.Select(cloud => cloud.Centre.Y)).Append(0))
        );
        panel.Horizontal(0, new(Style.Grey, 1));
        panel.Vertical(0, new(Style.Grey, 1));
        for (var i = 0; i < Clouds.Count; i++)
        {
            panel.Markers(xs[i], ys[i], MarkerShape.FilledCircle, Style.Colour(i).WithAlpha(0.3), 3.5f);
        }

        var pen = new Pen(Style.Ink, 1.4f);
        panel.Line(Line.X, Line.Y, pen);
        foreach (var (i, cloud) in Clouds.Index())
        {
            panel.Markers([cloud.Centre.X], [cloud.Centre.Y], Style.Shape(i), Style.Ink, 12);
            panel.Markers([cloud.Centre.X], [cloud.Centre.Y], Style.Shape(i), Style.Colour(i), 8);
            panel.Keys.Add(new(cloud.Label, Shape: Style.Shape(i), Marker: Style.Colour(i)));
        }

        panel.Keys.Add(new(Line.Label, pen));
        return panel;
    }
}
