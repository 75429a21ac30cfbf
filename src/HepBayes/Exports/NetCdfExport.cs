using System.Text;
using HepBayes.Language;
using HepBayes.Runs;
using PureHDF;

namespace HepBayes.Exports;

/// <summary>
/// Writes a run as NetCDF-4 with the groups of ArviZ's InferenceData. Its dimensions are HDF5 dimension scales.
/// </summary>
internal static class NetCdfExport
{
    /// <summary>An attribute holds at most 64 kB, and each label takes 16 bytes of that.</summary>
    private const int MaxLabels = 4000;

    public static void Write(ExportedRun run, string path)
    {
        var file = new H5File { ["posterior"] = Posterior(run), ["sample_stats"] = SampleStats(run) };
        if (run.Series.Any(series => series.ObservedRows().Length > 0))
        {
            (file["log_likelihood"], file["observed_data"]) = Observations(run);
        }

        AtomicFile.Write(path, stream =>
        {
            file.Write(stream);
            DimensionScales.Finish(stream);
        });
    }

    private static H5Group Posterior(ExportedRun run)
    {
        var group = NewGroup(run);
        var names = new ExportNames("chain", "draw");
        var axes = DrawAxes(run, group);
        var levels = new LevelAxes(names);
        foreach (var cells in run.Quantities.GroupBy(quantity => run.ArrayOf(quantity.Name)))
        {
            var (name, shape) = cells.Key;
            Axis[] all = [.. axes, .. levels.Of(group, shape)];
            group[names.Claim(Legal(name))] = Variable(ByDraw([.. cells.Select(cell => cell.Draws)]), all);
        }

        return group;
    }

    /// <summary>From the draws of each item to the items of each draw.</summary>
    private static double[] ByDraw(double[][] items)
    {
        var values = new double[items.Length * items[0].Length];
        for (var i = 0; i < values.Length; i++)
        {
            values[i] = items[i % items.Length][i / items.Length];
        }

        return values;
    }

    private static H5Group SampleStats(ExportedRun run)
    {
        var group = NewGroup(run);
        group["lp"] = Variable(run.LogPosterior, DrawAxes(run, group));
        return group;
    }

    private static (H5Group LogLikelihood, H5Group Observed) Observations(ExportedRun run)
    {
        var likelihood = NewGroup(run);
        var observed = NewGroup(run);
        var names = new ExportNames("chain", "draw");
        var axes = DrawAxes(run, likelihood);
        var levels = new LevelAxes(names);
        foreach (var line in run.Series.GroupBy(series => CellName.Of(series.Name).Array))
        {
            var rows = line.SelectMany(series => series.ObservedRows().Select(row => (Series: series, Row: row)))
                .ToList();
            if (rows.Count == 0)
            {
                continue;
            }

            // Cells with their own times or bands share one axis of rows, since padding would count as observations.
            var shape = run.SeriesShapes.GetValueOrDefault(line.Key, Shape.Scalar);
            var isRagged = shape.IsScalar && line.First().Name != line.Key;
            var along = rows[..(rows.Count / shape.Size)];
            var name = names.Claim(Legal(line.Key));
            var time = names.Claim(name + "_time");
            var (row, cell) = isRagged ? (names.Claim(name + "_row"), names.Claim(name + "_cell")) : ("", "");
            double[] times = [.. along.Select(one => one.Series.Times[one.Row])];
            void Add(H5Group group, double[] values, Axis[] outer)
            {
                var axis = isRagged
                    ? NewAxis(group, row, Enumerable.Range(0, times.Length).ToArray())
                    : NewAxis(group, time, times);
                Label(axis, [.. along.Select(one => one.Series.Labels[one.Row])]);
                var variable = Variable(values, [.. outer, axis]);
                group[name] = variable;
                if (isRagged)
                {
                    group[time] = Variable(times, [axis]);
                    group[cell] = Variable(along.Select(one => CellName.Of(one.Series.Name).Label).ToArray(), [axis]);
                    variable.Attributes["coordinates"] = $"{cell} {time}";
                }
            }

            var pointwise = ByDraw([.. rows.Select(one => one.Series.LogLikelihood[one.Row])]);
            Add(likelihood, pointwise, [.. axes, .. levels.Of(likelihood, shape)]);
            Add(observed, [.. rows.Select(one => one.Series.Observed[one.Row])], levels.Of(observed, shape));
        }

        return (likelihood, observed);
    }

    private static void Label(Axis axis, string[] labels)
    {
        if (labels.Length <= MaxLabels)
        {
            axis.Scale.Attributes["labels"] = labels;
        }
    }

    private static H5Group NewGroup(ExportedRun run) =>
        new()
        {
            Attributes =
            {
                ["inference_library"] = "HepBayes",
                ["seed"] = run.Seed,
                ["thin"] = run.Thin,
            },
        };

    private static Axis[] DrawAxes(ExportedRun run, H5Group group) =>
        [
            NewAxis(group, "chain", Enumerable.Range(0, run.Chains).ToArray()),
            NewAxis(group, "draw", Enumerable.Range(0, run.DrawsPerChain).ToArray()),
        ];

    private static Axis NewAxis(H5Group group, string name, Array values)
    {
        var scale = DimensionScales.New(values);
        group[name] = scale;
        return new(scale, (ulong)values.Length);
    }

    private static H5Dataset Variable(Array values, Axis[] axes) =>
        new(values, fileDims: Array.ConvertAll(axes, axis => axis.Length))
        {
            Attributes =
            {
                [DimensionScales.ListAttribute] = Array.ConvertAll(axes, axis =>
                    new H5ObjectReference[] { new(axis.Scale) }
                ),
            },
        };

    /// <summary>NetCDF takes any letters, but no slash or control character, and at most 256 bytes.</summary>
    private static string Legal(string name)
    {
        const int MaxNameLength = 60;
        var legal = new StringBuilder();
        foreach (var c in name.Take(MaxNameLength))
        {
            legal.Append(char.IsLetterOrDigit(c) || char.IsNumber(c) ? c : '_');
        }

        return legal.Length == 0 || legal[0] == '_' ? "x" + legal : legal.ToString();
    }

    private sealed record Axis(H5Dataset Scale, ulong Length);

    /// <summary>
    /// A dimension for each of the model's groups. Its coordinates are the names of levels, or the edges of bands.
    /// </summary>
    private sealed class LevelAxes(ExportNames names)
    {
        private readonly Dictionary<Group, string> claimed = [];
        private readonly Dictionary<(H5Group, Group), Axis> known = [];

        public Axis[] Of(H5Group home, Shape shape) =>
            [.. shape.Groups.Select(group => known.GetValueOrDefault((home, group)) ?? Add(home, group))];

        private Axis Add(H5Group home, Group group)
        {
            var name = claimed.GetValueOrDefault(group) ?? (claimed[group] = names.Claim(Legal(group.Name)));
            string[] labels = [.. Enumerable.Range(0, group.Count).Select(group.Label)];
            var axis = known[(home, group)] = NewAxis(home, name, group.Edges?.ToArray() ?? (Array)labels);
            Label(axis, labels);
            return axis;
        }
    }
}
