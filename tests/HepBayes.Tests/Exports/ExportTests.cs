using HepBayes.Exports;

namespace HepBayes.Tests.Exports;

public class ExportTests
{
    private const string Python = "/usr/bin/python3";

    /// <summary>
    /// Two chains of three draws. Each value tells its place, so a transposed or shifted array shows.
    /// </summary>
    private static readonly ExportedRun Run = new(
        "乙肝 study_1 & 50%",
        Seed: 7,
        Thin: 5,
        Chains: 2,
        DrawsPerChain: 3,
        [
            new("β₂", Draws(10)),
            new("beta2", Draws(20)),
            new("传染率", Draws(30)),
            new("R0.a[1]", Draws(40)),
            new("draw", Draws(50)),
            new("in", Draws(60)),
        ],
        Draws(-70),
        [
            new(
                "发病率(1/10万)",
                ["2004", "2005", "2006"],
                [2004, 2005, 2006],
                [5, double.NaN, 7],
                [Draws(100), Draws(double.NaN), Draws(300)]
            ),
            new("deaths", ["2004-01"], [2004], [1], [Draws(400)]),
        ],
        [
            new("β₂", 0.123456, 0.0123, 0.1, 0.12, 1.5e-7, 2345.6, 1.0012, @"50% of \input{x} & $y_1^2$ #~ ≤ γ₁"),
            new("init_I2", 1234567, 999.9, -1, 0, double.PositiveInfinity, double.NaN, double.NaN),
        ]
    );

    [Fact]
    public void Rstan_reads_the_Stan_CSV_files()
    {
        var rscript = Needs.R("rstan");
        using var scratch = new Scratch();
        var script = scratch.Write(
            "read.R",
            """
            invisible(suppressMessages(suppressWarnings(loadNamespace("rstan"))))
            options(warn = 2)
            fit <- rstan::read_stan_csv(commandArgs(TRUE))
            draws <- rstan::extract(fit, permuted = FALSE)
            writeLines(paste(c(dim(draws), fit@sim$thin), collapse = " "))
            writeLines(paste(dimnames(draws)[[3]], draws[1, 2, ], collapse = " "))
            """
        );
        var lines = Command.Run(rscript, [script, .. StanCsvExport.Write(Run, scratch.Folder)]).Succeeded().Split('\n');
        Assert.Equal("3 2 10 5", lines[0]);
        Assert.Equal(
            "beta2_2 13 beta2 23 u4F20u67D3u7387 33 R0_a_1 43 draw 53 in_2 63 log_lik[1] 103 log_lik[2] 303 "
                + "log_lik[3] 403 lp__ -67",
            lines[1]
        );
    }

    /// <summary>cmdstanpy stops counting draws at the first comment after the step size.</summary>
    [Fact]
    public void Stan_CSV_has_the_layout_that_cmdstanpy_reads()
    {
        using var scratch = new Scratch();
        var lines = File.ReadAllLines(StanCsvExport.Write(Run, scratch.Folder)[0]);
        var header = Array.FindIndex(lines, line => !line.StartsWith('#'));
        var settings = lines[..header].Select(line => line.TrimStart('#', ' ')).ToHashSet();
        Assert.Superset(new HashSet<string> { "metric = unit_e", "max_depth = 10" }, settings);
        Assert.StartsWith("lp__,treedepth__,divergent__,", lines[header]);
        Assert.Equal(["# Adaptation terminated", "# Step size = 1"], lines[(header + 1)..(header + 3)]);
        Assert.Equal(Run.DrawsPerChain, lines.Skip(header + 3).TakeWhile(line => !line.StartsWith('#')).Count());
    }

    [Fact]
    public void Xarray_reads_the_NetCDF_file()
    {
        Needs.That(
            File.Exists(Python) && Command.Run(Python, ["-c", "import xarray, h5netcdf"]).ExitCode == 0,
            "xarray or h5netcdf is not installed."
        );
        using var scratch = new Scratch();
        NetCdfExport.Write(Run, scratch.Path("run.nc"));
        var script = scratch.Write(
            "read.py",
            """
            import xarray
            for group in ["posterior", "sample_stats", "log_likelihood", "observed_data"]:
                data = xarray.open_dataset("run.nc", group=group, engine="h5netcdf")
                for name, variable in data.data_vars.items():
                    one = variable.sel(chain=1, draw=0) if "chain" in variable.dims else variable
                    print(group, name, ",".join(variable.dims), one.values.tolist())
            time = data["发病率_1_10万__time"]
            labels = list(time.attrs["labels"])
            print(labels, time.values.tolist(), data.attrs["seed"])
            """
        );
        var lines = Command.Run(Python, ["-X", "utf8", script], scratch.Folder).Succeeded().Split('\n');
        Assert.Contains("posterior β₂ chain,draw 13.0", lines);
        Assert.Contains("posterior 传染率 chain,draw 33.0", lines);
        Assert.Contains("posterior draw_2 chain,draw 53.0", lines);
        Assert.Contains("sample_stats lp chain,draw -67.0", lines);
        Assert.Contains("log_likelihood 发病率_1_10万_ chain,draw,发病率_1_10万__time [103.0, 303.0]", lines);
        Assert.Contains("observed_data deaths deaths_time [1.0]", lines);
        Assert.Contains("['2004', '2006'] [2004.0, 2006.0] 7", lines);
        Assert.Equal(2, lines.Count(line => line.StartsWith("log_likelihood", StringComparison.Ordinal)));
    }

    [Fact]
    public void Ncdump_reads_the_NetCDF_file()
    {
        var ncdump = Needs.Program("ncdump");
        using var scratch = new Scratch();
        NetCdfExport.Write(Run, scratch.Path("run.nc"));
        var dump = Command.Run(ncdump, ["run.nc"], scratch.Folder).Succeeded();
        Assert.Contains("double β₂(chain, draw)", dump);
        Assert.Contains("double deaths(chain, draw, deaths_time)", dump);
        Assert.Contains("23, 24, 25 ;", dump);
        Assert.DoesNotContain("phony_dim", dump);
    }

    [Fact]
    public void The_LaTeX_table_rounds_numbers_and_escapes_text()
    {
        var writer = new StringWriter();
        LatexExport.Write(Run, writer);
        var table = writer.ToString();
        Assert.StartsWith("% This table has Chinese text", table);
        Assert.Contains(@"\caption{Posterior of 乙肝 study\_1 \& 50\%, from 2 chains of 3 draws.}", table);
        Assert.Contains(
            @"50\% of \textbackslash{}input\{x\} \& \$y\_1\textasciicircum{}2\$ \#\textasciitilde{} $\le$ $\gamma$$_1$",
            table
        );
        Assert.Contains(
            @"& $0.1235$ & $0.012$ & $0.1200$ & ($0.1000$, $1.500 \times 10^{-7}$) & 2346 & 1.001 \\",
            table
        );
        Assert.Contains(@"& $1.235 \times 10^{6}$ & $1000$ & $0$ & ($-1.000$, $\infty$) & -- & -- \\", table);
    }

    [Theory]
    [InlineData("beta1", @"$\beta_{1}$")]
    [InlineData("β₂", @"$\beta_{2}$")]
    [InlineData("Λ", @"$\Lambda$")]
    [InlineData("R0_acute", @"$R_{0,\mathrm{acute}}$")]
    [InlineData("init_I2", "$I_{2}(0)$")]
    [InlineData("init_Ia", "Ia(0)")]
    [InlineData("recovery_time", @"recovery\_time")]
    [InlineData("input", "input")]
    [InlineData("传染率", "传染率")]
    public void Names_are_set_as_a_paper_would(string name, string latex) => Assert.Equal(latex, LatexText.Name(name));

    private static double[] Draws(double first) => [.. Enumerable.Range(0, 6).Select(draw => first + draw)];
}
