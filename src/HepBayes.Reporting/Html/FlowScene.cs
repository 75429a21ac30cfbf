using System.Drawing;
using System.Numerics;

namespace HepBayes.Reporting.Html;

/// <summary>
/// The geometry of a flow diagram. Each arrow and label in turn takes the candidate place where it hits least.
/// </summary>
internal sealed class FlowScene
{
    // What each fault costs, against 1 for each step of an arrow's bend. The values were set by eye.
    private const float ArrowThroughBoxCost = 30;
    private const float CoveredLabelCost = 20;
    private const float ArrowThroughLabelCost = 10;
    private const float LabelOnArrowCost = 6;
    private const float LabelOnOwnArrowCost = 1.5f;
    private const float ClosePointCost = 0.9f;
    private const float LaterChoiceCost = 0.1f;

    /// <summary>Where a death's arrow may point, best first. A birth's comes from the opposite side.</summary>
    private static readonly Vector2[] StubDirections =
    [
        new(0, 1),
        new(0.8f, 1),
        new(-0.8f, 1),
        new(0, -1),
        new(0.8f, -1),
        new(-0.8f, -1),
        new(1, 0),
        new(2, 1),
        new(-2, 1),
        new(2, -1),
        new(-2, -1),
        new(-1, 0),
    ];

    private static readonly float[] Bends = [0, 1, -1, 2, -2, 3, -3, 5, -5, 7, -7];

    public FlowScene(Point[] cells, IReadOnlyList<FlowLink> links, bool detailed)
    {
        Detailed = detailed;
        var size = detailed ? new SizeF(116, 58) : new SizeF(68, 26);
        var pitch = detailed ? new SizeF(244, 160) : new SizeF(112, 56);
        Boxes = Array.ConvertAll(cells, cell => new RectangleF(new(cell.X * pitch.Width, cell.Y * pitch.Height), size));
        var between = links
            .Where(link => link is { From: >= 0, To: >= 0 })
            .OrderBy(link => Vector2.Distance(Centre(Boxes[link.From]), Centre(Boxes[link.To])));
        foreach (var link in between)
        {
            var paired = links.Any(other => (other.From, other.To) == (link.To, link.From));
            Routes.Add(link.From == link.To ? Loop(link) : BestCurve(link, paired));
        }

        for (var index = 0; detailed && index < Routes.Count; index++)
        {
            Routes[index] = WithLabel(Routes[index]);
        }

        foreach (var link in links.Where(link => link.From < 0 || link.To < 0))
        {
            Routes.Add(BestStub(link));
        }
    }

    public bool Detailed { get; }

    public RectangleF[] Boxes { get; }

    public List<FlowRoute> Routes { get; } = [];

    public RectangleF Bounds()
    {
        var parts = Boxes
            .Concat(Routes.Select(route => route.LabelBox).Where(box => !box.IsEmpty))
            .Concat(Routes.SelectMany(route => route.Points).Select(point => new RectangleF(point.X, point.Y, 0, 0)));
        return RectangleF.Inflate(parts.DefaultIfEmpty().Aggregate(RectangleF.Union), 12, 12);
    }

    private static Vector2 Centre(RectangleF box) => new(box.X + (box.Width / 2), box.Y + (box.Height / 2));

    /// <summary>How far a box reaches from its centre along a unit vector.</summary>
    private static float Reach(SizeF size, Vector2 direction) =>
        Math.Min(size.Width / 2 / Math.Abs(direction.X), size.Height / 2 / Math.Abs(direction.Y));

    /// <summary>The point just outside a box on the way from its centre to a target.</summary>
    private static Vector2 Border(RectangleF box, Vector2 target)
    {
        var direction = Vector2.Normalize(target - Centre(box));
        return Centre(box) + ((Reach(box.Size, direction) + 2) * direction);
    }

    /// <summary>A link's label, clear of a point on the side that a unit vector gives.</summary>
    private static RectangleF LabelBeside(FlowLink link, Vector2 point, Vector2 side)
    {
        if (link.Lines.Count == 0)
        {
            return RectangleF.Empty;
        }

        var size = new SizeF(link.Lines.Max(FlowText.Width) + 4, (link.Lines.Count * FlowText.LineHeight) + 2);
        var centre = point + (side * (4 + (((Math.Abs(side.X) * size.Width) + (Math.Abs(side.Y) * size.Height)) / 2)));
        return new(centre.X - (size.Width / 2), centre.Y - (size.Height / 2), size.Width, size.Height);
    }

    private FlowRoute Loop(FlowLink link)
    {
        var top = Centre(Boxes[link.From]) with { Y = Boxes[link.From].Top - 2 };
        return new(
            link,
            top - new Vector2(16, 0),
            top - new Vector2(0, Boxes[link.From].Height),
            top + new Vector2(16, 0)
        );
    }

    private FlowRoute BestCurve(FlowLink link, bool paired)
    {
        var (from, to) = (Boxes[link.From], Boxes[link.To]);
        var along = Vector2.Normalize(Centre(to) - Centre(from));
        var left = new Vector2(along.Y, -along.X) * (Detailed ? 30 : 16);
        return Bends
            .Where(bend => !paired || bend != 0)
            .Select(bend =>
            {
                var control = ((Centre(from) + Centre(to)) / 2) + (bend * left);
                var route = new FlowRoute(link, Border(from, control), control, Border(to, control));
                return (Route: route, Cost: Math.Abs(bend) + Hits(route));
            })
            .MinBy(candidate => candidate.Cost)
            .Route;
    }

    /// <summary>
    /// A birth or death: a short arrow on the freest side. Births prefer the left and the top, deaths the bottom.
    /// </summary>
    private FlowRoute BestStub(FlowLink link) =>
        StubDirections
            .Select(way => Stub(link, way))
            .Index()
            .MinBy(stub =>
                (LaterChoiceCost * stub.Index)
                + Hits(stub.Item)
                + Hits(stub.Item.LabelBox)
                + Nearness(stub.Item.LabelBox, stub.Item)
            )
            .Item;

    private FlowRoute Stub(FlowLink link, Vector2 way)
    {
        var box = Boxes[Math.Max(link.From, link.To)];
        var direction = Vector2.Normalize(link.From < 0 ? -way : way);
        var near = Border(box, Centre(box) + direction);
        var far = near + (28 * direction);
        var (start, end) = link.From < 0 ? (far, near) : (near, far);
        var side = way.Y == 0 ? direction : new Vector2(0, Math.Sign(direction.Y));
        return new(link, start, (start + end) / 2, end) { LabelBox = LabelBeside(link, far, side) };
    }

    private FlowRoute WithLabel(FlowRoute route)
    {
        var middle = route.Points.Length / 2;
        var candidates =
            from shift in new[] { 0, -2, 2, -4, 4, -6, 6, -8, 8 }
            let along = Vector2.Normalize(route.Points[middle + shift + 1] - route.Points[middle + shift - 1])
            from side in new[] { 1, -1, 0 }
            let box = LabelBeside(route.Link, route.Points[middle + shift], side * new Vector2(along.Y, -along.X))
            select (
                Box: box,
                Cost: (LaterChoiceCost * Math.Abs(shift))
                    + (side == 0 ? LabelOnOwnArrowCost : 0)
                    + Hits(box, side == 0 ? route : null)
                    + Nearness(box, route)
            );
        return route with { LabelBox = candidates.MinBy(candidate => candidate.Cost).Box };
    }

    /// <summary>A label close to another arrow, or to its label, could be read as that arrow's.</summary>
    private float Nearness(RectangleF label, FlowRoute own)
    {
        var around = RectangleF.Inflate(label, 14, 12);
        return Routes.Count(route =>
            !ReferenceEquals(route, own) && (route.PointsIn(around) > 0 || route.LabelBox.IntersectsWith(around))
        );
    }

    private float Hits(RectangleF label, FlowRoute? ignored = null) =>
        label.IsEmpty
            ? 0
            : (CoveredLabelCost * Boxes.Count(label.IntersectsWith))
                + Routes.Sum(route =>
                    (route.LabelBox.IntersectsWith(RectangleF.Inflate(label, 3, 2)) ? CoveredLabelCost : 0)
                    + (
                        !ReferenceEquals(route, ignored) && route.PointsIn(RectangleF.Inflate(label, 2, 2)) > 0
                            ? LabelOnArrowCost
                            : 0
                    )
                );

    private float Hits(FlowRoute route)
    {
        var span = RectangleF.Inflate(
            route.Points.Select(point => new RectangleF(point.X, point.Y, 0, 0)).Aggregate(RectangleF.Union),
            8,
            8
        );
        var boxes = Boxes
            .Where((box, index) => index != route.Link.From && index != route.Link.To && box.IntersectsWith(span))
            .Count(box => route.PointsIn(RectangleF.Inflate(box, 6, 6)) > 0);
        return (ArrowThroughBoxCost * boxes) + (Detailed ? Routes.Sum(other => Clash(route, other)) : 0);
    }

    private static float Clash(FlowRoute route, FlowRoute other)
    {
        var close = route.Points.Count(point =>
            Array.Exists(other.Points, theirs => Vector2.DistanceSquared(point, theirs) < 64)
        );
        return (ClosePointCost * close) + (route.PointsIn(other.LabelBox) > 0 ? ArrowThroughLabelCost : 0);
    }
}
