namespace HepBayes.Reporting.Charts;

/// <summary>Marching squares that pass over cells with a missing corner, as where R0 is undefined for part of a sweep.</summary>
internal static class Contours
{
    /// <summary>The segments on which the values equal a level, each followed by NaN.</summary>
    public static (double[] X, double[] Y) Trace(double[] xs, double[] ys, double[,] values, double level)
    {
        var points = new List<(double X, double Y)>();
        for (var i = 0; i + 1 < xs.Length; i++)
        {
            for (var j = 0; j + 1 < ys.Length; j++)
            {
                (int I, int J)[] corners = [(i, j), (i + 1, j), (i + 1, j + 1), (i, j + 1)];
                if (Array.TrueForAll(corners, corner => double.IsFinite(values[corner.I, corner.J])))
                {
                    AddCell(corners);
                }
            }
        }

        return ([.. points.Select(point => point.X)], [.. points.Select(point => point.Y)]);

        void AddCell((int I, int J)[] corners)
        {
            for (var side = 0; side < corners.Length; side++)
            {
                var (from, to) = (corners[side], corners[(side + 1) % corners.Length]);
                var (start, end) = (values[from.I, from.J], values[to.I, to.J]);
                if (start < level != end < level)
                {
                    var share = (level - start) / (end - start);
                    points.Add((double.Lerp(xs[from.I], xs[to.I], share), double.Lerp(ys[from.J], ys[to.J], share)));
                    if (points.Count % 3 == 2)
                    {
                        points.Add((double.NaN, double.NaN));
                    }
                }
            }
        }
    }
}
