using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Runs;
using static System.FormattableString;

namespace HepBayes.Exports;

/// <summary>
/// Writes a run as CmdStan would, one file a chain, for rstan's <c>read_stan_csv</c> and the tools built on that
/// layout.
/// </summary>
internal static class StanCsvExport
{
    /// <returns>The paths written, in the order of the chains.</returns>
    public static IReadOnlyList<string> Write(ExportedRun run, string folder)
    {
        const int MaxStemLength = 100;
        var model = ExportNames.Identifier(run.Study);
        model = model[..Math.Min(model.Length, MaxStemLength)];
        var columns = Columns(run);
        var paths = new string[run.Chains];
        for (var chain = 0; chain < paths.Length; chain++)
        {
            paths[chain] = Path.Combine(folder, Invariant($"{model}_{chain + 1}.csv"));
            AtomicFile.WriteText(paths[chain], writer => WriteChain(run, model, columns, chain, writer));
        }

        return paths;
    }

    private static List<(string Name, string Meaning, double[] Draws)> Columns(ExportedRun run)
    {
        // R would rename a column that is one of its keywords, by adding a dot.
        var names = new ExportNames(
            "log_lik",
            "if",
            "else",
            "repeat",
            "while",
            "function",
            "for",
            "in",
            "next",
            "break",
            "TRUE",
            "FALSE",
            "NULL",
            "Inf",
            "NaN",
            "NA"
        );
        var unchanged = run
            .Quantities.Where(q => ExportNames.Identifier(q.Name) == q.Name)
            .ToDictionary(q => q.Name, q => names.Claim(q.Name));
        var rows = run.Series.SelectMany(series => series.ObservedRows().Select(row => (Series: series, Row: row)));

        IEnumerable<(string, string, double[])> Named(IGrouping<(string Name, Shape Shape), ExportedQuantity> cells)
        {
            var (array, shape) = cells.Key;
            var name = unchanged.GetValueOrDefault(array) ?? names.Claim(ExportNames.Identifier(array));

            // Stan counts from 1, and its first index runs fastest.
            string Indices(int cell) =>
                string.Concat(shape.Groups.Select(g => Invariant($".{shape.Level(cell, g) + 1}")));
            int Position(int cell) =>
                shape.Groups.Reverse().Aggregate(0, (at, g) => (at * g.Count) + shape.Level(cell, g));
            return cells
                .Index()
                .OrderBy(cell => Position(cell.Index))
                .Select(cell => (name + Indices(cell.Index), cell.Item.Name, cell.Item.Draws));
        }

        // cmdstanpy requires these two columns of Hamiltonian Monte Carlo. Metropolis-Hastings builds no tree and
        // cannot diverge.
        var zeros = new double[run.LogPosterior.Length];
        return
        [
            ("lp__", "lp__", run.LogPosterior),
            ("treedepth__", "treedepth__", zeros),
            ("divergent__", "divergent__", zeros),
            .. run.Quantities.GroupBy(quantity => run.ArrayOf(quantity.Name)).SelectMany(Named),
            .. rows.Select(
                (term, i) =>
                    (
                        Invariant($"log_lik.{i + 1}"),
                        $"{term.Series.Name} at {term.Series.Labels[term.Row]}",
                        term.Series.LogLikelihood[term.Row]
                    )
            ),
        ];
    }

    private static void WriteChain(
        ExportedRun run,
        string model,
        List<(string Name, string Meaning, double[] Draws)> columns,
        int chain,
        TextWriter writer
    )
    {
        writer.WriteLine(
            Invariant(
                $"""
                # Written by HepBayes in the layout of CmdStan 2.21.
                # The settings and columns of Hamiltonian Monte Carlo are placeholders that readers require.
                # stan_version_major = 2
                # stan_version_minor = 21
                # stan_version_patch = 0
                # model = {model}
                # method = sample
                #   sample
                #     num_samples = {(long)run.DrawsPerChain * run.Thin}
                #     num_warmup = 0
                #     save_warmup = 0
                #     thin = {run.Thin}
                #     algorithm = rwm
                #     metric = unit_e
                #     max_depth = 10
                # id = {chain + 1}
                # random
                #   seed = {run.Seed}
                """
            )
        );
        foreach (var (name, meaning, _) in columns.Where(column => column.Name != column.Meaning))
        {
            writer.WriteLine($"# {name} is {CommentText(meaning)}");
        }

        var csv = new CsvOutput(writer, columns.Select(column => column.Name));
        writer.WriteLine("# Adaptation terminated");
        writer.WriteLine("# Step size = 1");
        for (var draw = chain * run.DrawsPerChain; draw < (chain + 1) * run.DrawsPerChain; draw++)
        {
            foreach (var (_, _, draws) in columns)
            {
                // NumPy's readers know NaN but not NA.
                csv.Add(double.IsNaN(draws[draw]) ? (CsvCell)"NaN" : draws[draw]);
            }

            csv.EndRow();
        }

        writer.WriteLine(
            Invariant(
                $"""
                #
                #  Elapsed Time: {run.WarmupSeconds:0.000} seconds (Warm-up)
                #                {run.SamplingSeconds:0.000} seconds (Sampling)
                #                {run.WarmupSeconds + run.SamplingSeconds:0.000} seconds (Total)
                #
                """
            )
        );
    }

    /// <summary>To a spreadsheet a comment is cells too, so it must hold no delimiter.</summary>
    private static string CommentText(string text) =>
        string.Concat(PlainText.OneLine(text).Select(c => c is ',' or ';' or '"' or '=' ? ' ' : c));
}
