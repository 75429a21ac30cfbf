using SkiaSharp;

namespace HepBayes.Reporting.Charts;

/// <summary>
/// What to draw, as plain data. A <see cref="Figure"/> turns it into files. NaN stands for a missing number throughout.
/// </summary>
internal abstract record Chart
{
    public string Title { get; init; } = "";

    /// <summary>The size as a figure of its own, in CSS pixels.</summary>
    internal virtual SKSize Size => new(640, 400);

    /// <summary>The size as one panel of a <see cref="GridChart"/>.</summary>
    internal virtual SKSize SizeInGrid => Size;

    internal abstract void Draw(FigureCanvas canvas, SKRect area);
}

/// <summary>A chart with one pair of axes.</summary>
internal abstract record PanelChart : Chart
{
    internal override SKSize SizeInGrid => new(320, 230);

    internal abstract Panel Build();

    internal override void Draw(FigureCanvas canvas, SKRect area)
    {
        using var panel = Build();
        panel.Draw(canvas, Legend.Draw(canvas, canvas.Heading(Title, area), panel.Keys));
    }
}

/// <summary>An axis. <paramref name="Format"/> labels its ticks, for instance with the date at a model time.</summary>
internal sealed record ChartAxis(string Label = "", bool Log = false, Func<double, string>? Format = null)
{
    /// <summary>A fixed lower end; otherwise the data decide.</summary>
    public double? Min { get; init; }

    /// <summary>A fixed upper end; otherwise the data decide.</summary>
    public double? Max { get; init; }

    /// <summary>
    /// Chooses about so many ticks between two ends, such as whole months. If it finds none, round values are used.
    /// </summary>
    public Func<double, double, int, List<AxisTick>?>? Ticks { get; init; }
}

/// <summary>A labelled value, with an interval if it has one. An infinite end runs off the panel.</summary>
internal sealed record Mark(string Label, double Value, double Low = double.NaN, double High = double.NaN)
{
    internal double[] Extent => [Value, Low, High];
}

/// <summary>A labelled sample, such as all the draws of one quantity.</summary>
internal sealed record NamedValues(string Label, double[] Values);
