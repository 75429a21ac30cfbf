using System.Text;
using HepBayes.Runs;
using PureHDF;

namespace HepBayes.Exports;

/// <summary>
/// Writes a run as NetCDF-4 with the groups of ArviZ's InferenceData. Its dimensions are HDF5 dimension scales.
/// </summary>
internal static class NetCdfExport
{
    /// <summary>
    /// HDF5 knows a dimension scale only by a CLASS attribute of exactly this size, and PureHDF has one size for all
    /// the strings of a file. So longer text, such as a study's name, is not stored.
    /// </summary>
    private const int StringBytes = 16;

    /// <summary>
    /// Row labels are an attribute, of at most 64 kB, since netCDF 4.9.0 crashes on a variable of fixed-size strings.
    /// </summary>
    private const int MaxLabels = 4000;

    public static void Write(ExportedRun run, string path)
    {
        var file = new H5File { ["posterior"] = Posterior(run), ["sample_stats"] = SampleStats(run) };
        if (run.Series.Any(series => series.ObservedRows().Length > 0))
        {
            (file["log_likelihood"], file["observed_data"]) = Observations(run);
        }

        AtomicFile.Write(path, stream => file.Write(stream, new H5WriteOptions(DefaultStringLength: StringBytes)));
    }

    private static H5Group Posterior(ExportedRun run)
    {
        var group = NewGroup(run);
        var names = new ExportNames("chain", "draw");
        var axes = DrawAxes(run, group);
        foreach (var quantity in run.Quantities)
        {
            group[names.Claim(Legal(quantity.Name))] = Variable(quantity.Draws, axes);
        }

        return group;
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
        foreach (var series in run.Series)
        {
            if (series.ObservedRows() is not { Length: > 0 } rows)
            {
                continue;
            }

            var name = names.Claim(Legal(series.Name));
            var time = names.Claim(name + "_time");
            void Add(H5Group group, double[] values, Axis[] outer)
            {
                var axis = NewAxis(group, time, Array.ConvertAll(rows, row => series.Times[row]));
                if (rows.Length <= MaxLabels)
                {
                    axis.Scale.Attributes["labels"] = Array.ConvertAll(rows, row => series.Labels[row]);
                }

                group[name] = Variable(values, [.. outer, axis]);
            }

            var pointwise = new double[run.LogPosterior.Length * rows.Length];
            for (var i = 0; i < pointwise.Length; i++)
            {
                pointwise[i] = series.LogLikelihood[rows[i % rows.Length]][i / rows.Length];
            }

            Add(likelihood, pointwise, axes);
            Add(observed, Array.ConvertAll(rows, row => series.Observed[row]), []);
        }

        return (likelihood, observed);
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
        var scale = new H5Dataset(values) { Attributes = { ["CLASS"] = "DIMENSION_SCALE" } };
        group[name] = scale;
        return new(scale, (ulong)values.Length);
    }

    private static H5Dataset Variable(Array values, Axis[] axes) =>
        new(values, fileDims: Array.ConvertAll(axes, axis => axis.Length))
        {
            Attributes =
            {
                ["DIMENSION_LIST"] = Array.ConvertAll(axes, axis => new H5ObjectReference[] { new(axis.Scale) }),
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
}
