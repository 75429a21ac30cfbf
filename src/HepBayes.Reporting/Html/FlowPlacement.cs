using System.Drawing;
using System.Numerics;

namespace HepBayes.Reporting.Html;

/// <summary>
/// Gives each state of a flow diagram a cell of a grid, as papers draw compartment models. MSAGL's layouts suit them
/// less well. Its layers make a model of six or seven states wider than the page, and draw births and deaths as long
/// arrows like those between states. Its multidimensional scaling lays labels across arrows.
/// </summary>
internal static class FlowPlacement
{
    private const int Restarts = 4;
    private const int MovesPerState = 250;
    private const int MaxStems = 12;
    private const int StatesPerRow = 8;

    // The temperature falls from about the cost of one crossing to far below that of any fault.
    private const double FirstTemperature = 3;
    private const double TotalCooling = 0.01;

    // Each fault costs as much as so many cells of an arrow's length. The values were set by eye.
    private const double FirstStateInwardsCost = 1.5;
    private const double OffMiddleRowCost = 0.1;
    private const double LeftwardsCost = 1.5;
    private const double VerticalCost = 0.5;
    private const double ThroughBoxCost = 3;
    private const double CrossingCost = 3.5;

    /// <summary>
    /// Simulated annealing, from a fixed seed, towards short arrows that run left to right and cross neither each other
    /// nor a box.
    /// </summary>
    public static Point[] Search(int states, IReadOnlyList<FlowLink> links)
    {
        (int From, int To)[] edges =
        [
            .. links
                .Where(link => link is { From: >= 0, To: >= 0 } && link.From != link.To)
                .Select(link => (link.From, link.To))
                .Distinct(),
        ];
        var grid = new Size(states <= 9 ? 4 : 5, states <= 9 ? 3 : 4);
        var random = new Random(1);
        return states == 0
            ? []
            : Enumerable
                .Range(0, Restarts)
                .Select(_ => Anneal(states, edges, grid, random))
                .MinBy(cells => Cost(cells, edges))!;
    }

    /// <summary>
    /// For large models, which are mostly one model repeated by age or place: S1, I1, S2, I2 get a column for each stem
    /// and a row for each repeat. Other names fill rows in the order declared.
    /// </summary>
    public static Point[] ByName(string[] names)
    {
        var stems = Array.ConvertAll(names, name => string.Concat(name.TakeWhile(c => !char.IsNumber(c))));
        if (stems.Distinct().Count() > MaxStems)
        {
            stems = Array.ConvertAll(names, name => name.Split('_')[0]);
        }

        var columns = stems.Distinct().ToList();
        Point ByStem(string stem, int index) =>
            new(columns.IndexOf(stem), stems.Take(index).Count(other => other == stem));
        return columns.Count is >= 2 and <= MaxStems
            ? [.. stems.Select(ByStem)]
            : [.. Enumerable.Range(0, names.Length).Select(Winding)];
    }

    /// <summary>Rows run left to right and back in turn, so that each state lies beside the next.</summary>
    private static Point Winding(int index)
    {
        var (row, along) = Math.DivRem(index, StatesPerRow);
        return new(row % 2 == 0 ? along : StatesPerRow - 1 - along, row);
    }

    private static Point[] Anneal(int states, (int From, int To)[] edges, Size grid, Random random)
    {
        Point[] cells =
        [
            .. Enumerable.Range(0, states).Select(index => new Point(index % grid.Width, index / grid.Width)),
        ];
        var cost = Cost(cells, edges);
        var moves = MovesPerState * states;
        for (var move = 0; move < moves; move++)
        {
            var state = random.Next(states);
            var target = new Point(random.Next(grid.Width), random.Next(grid.Height));
            var trial = (Point[])cells.Clone();
            if (Array.IndexOf(cells, target) is >= 0 and var displaced)
            {
                trial[displaced] = cells[state];
            }

            trial[state] = target;
            var trialCost = Cost(trial, edges);
            var temperature = FirstTemperature * Math.Pow(TotalCooling, (double)move / moves);
            if (trialCost - cost < -temperature * Math.Log(1 - random.NextDouble()))
            {
                (cells, cost) = (trial, trialCost);
            }
        }

        return cells;
    }

    private static double Cost(Point[] cells, (int From, int To)[] edges)
    {
        Span<Vector2> at = stackalloc Vector2[cells.Length];
        var cost = FirstStateInwardsCost * cells[0].X;
        for (var state = 0; state < cells.Length; state++)
        {
            at[state] = new(cells[state].X, cells[state].Y);
            cost += OffMiddleRowCost * Math.Abs(cells[state].Y - 1.1);
        }

        for (var edge = 0; edge < edges.Length; edge++)
        {
            var (from, to) = edges[edge];
            var (a, b) = (at[from], at[to]);
            var length = Vector2.Distance(a, b);
            cost += length + (from > to ? 0 : DirectionCost(b.X - a.X));
            foreach (var box in at)
            {
                cost +=
                    Vector2.Dot(box - a, box - b) < 0 && Math.Abs(Turn(a, b, box)) < 0.35 * length ? ThroughBoxCost : 0;
            }

            for (var other = 0; other < edge; other++)
            {
                cost += Cross(a, b, at[edges[other].From], at[edges[other].To]) ? CrossingCost : 0;
            }
        }

        return cost;
    }

    /// <summary>An arrow to a state that was declared later should point to the right.</summary>
    private static double DirectionCost(float rightwards) =>
        rightwards switch
        {
            < 0 => LeftwardsCost,
            0 => VerticalCost,
            _ => 0,
        };

    /// <summary>Whether two segments cross at a point inside both.</summary>
    private static bool Cross(Vector2 a, Vector2 b, Vector2 c, Vector2 d) =>
        Turn(a, b, c) * Turn(a, b, d) < 0 && Turn(c, d, a) * Turn(c, d, b) < 0;

    private static float Turn(Vector2 a, Vector2 b, Vector2 c) =>
        ((b.X - a.X) * (c.Y - a.Y)) - ((b.Y - a.Y) * (c.X - a.X));
}
