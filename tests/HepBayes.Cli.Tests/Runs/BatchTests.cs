using System.Text.Json.Nodes;
using HepBayes.Runs;
using HepBayes.Runs.Batching;
using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

public sealed class BatchTests : IDisposable
{
    private const string Broken = "broken";

    private static readonly string[] Names =
    [
        "north",
        "North",
        Broken,
        "$(touch owned) `id` 'a' \"b\" #c",
        "../up\\x",
        "新疆",
        "=1+1",
    ];

    private readonly Workspace work = new();

    [Fact]
    public void Every_name_stays_a_name_and_a_failed_group_does_not_stop_the_rest()
    {
        var result = Run([.. Batch(Regions(Names)), "--json"]);
        Assert.Equal(ExitCode.BadInput, result.ExitCode);
        var runs = JsonNode.Parse(result.Output)["runs"].AsArray();
        Assert.Equal(Names, runs.Select(run => (string)run["group"]));
        Assert.Equal(
            Names.Length,
            Directory.GetDirectories(work.Path("out")).Distinct(StringComparer.OrdinalIgnoreCase).Count()
        );
        foreach (var (i, run) in runs.Index().Where(run => Names[run.Index] != Broken))
        {
            Assert.Equal("converged", (string)run["verdict"]);
            Assert.InRange(0.6 / Gamma(i), (double)run["R0_q2.5"], (double)run["R0_q97.5"]);
            Assert.Equal(0.6 / Gamma(i), (double)run["least_squares_R0"], 0.02);
            Assert.Equal(i == 1 ? 4 : null, (double?)run["published_R0"]);
        }

        Assert.Equal("failed", (string)runs[2]["verdict"]);
        Assert.StartsWith(Path.Combine("inputs", "regions.csv:"), (string)runs[2]["reason"]);
        Assert.Contains("regions,'=1+1,", work.Read("out/batch.csv"));
        Assert.True(Reporting.Charts.Figure.Unavailable is not null || work.Read("out/forest.svg").Contains("North"));

        File.Delete(work.Path("regions.csv"));
        var folder = (string)runs[3]["folder"];
        Run("fit", work.Path($"out/{folder}/inputs/{folder}.hb"), "--out", work.Path("alone"), "--no-report")
            .Succeeded();
        Assert.Equal(work.Results($"out/{folder}"), work.Results("alone"));
    }

    [Fact]
    public void Running_it_again_does_only_what_is_missing_and_refuses_changes()
    {
        string[] batch = [.. Batch(Regions("a", "b", "c")), "--no-report"];
        Assert.Equal(ExitCode.NotConverged, Run([.. batch, "--max-time", "0"]).ExitCode);
        var printed = Run(batch).Succeeded();
        var (table, untouched) = (work.Read("out/batch.json"), work.Stamps("out/regions-a"));
        Directory.Delete(work.Path("out/regions-b"), recursive: true);
        File.Delete(work.Path("out/regions-c/draws.csv"));
        Assert.Equal(printed, Run([.. batch, "--threads", "1"]).Succeeded());

        Assert.Contains("made with --seed 1", Run([.. batch, "--seed", "2"]).Error);
        Refused("HB507", Run([.. batch, "--ess", "3000"]));
        Regions("a", "c", "b");
        Assert.Contains("another version of regions.csv", Run(batch).Error);
        Assert.Equal(table, work.Read("out/batch.json"));
        Assert.Equal(untouched, work.Stamps("out/regions-a"));
        Assert.NotEqual(printed, Run([.. batch, "--force"]).Succeeded());
    }

    [Fact]
    public void Each_year_of_the_hepatitis_C_study_starts_at_its_own_first_row()
    {
        var runs = Planned("china-hcv", "year");
        Assert.Equal(["2011", "2012", "2013", "2014", "2015", "2016"], runs.Select(run => run.Group));
        foreach (var run in runs)
        {
            var study = run.Folder.LoadStudy(run.Manifest);
            var rows = study.Series.Single().Rows;
            Assert.Equal(
                ($"{run.Group}-01", $"{run.Group}-12", 12, study.Model.Start),
                (rows[0].Label, rows[^1].Label, rows.Count, rows[0].Begin)
            );
            Assert.Equal(
                (run.Group == "2015", run.Group == "2015"),
                (study.Published.Count > 0, study.Scenarios.Count > 0)
            );
            Assert.Equal($"The study china-hcv, for {run.Group} alone.", study.Description);
        }
    }

    [Fact]
    public void Years_drop_a_start_and_statements_of_several_lines()
    {
        work.Write("t.csv", "time,cases\n2001,9\n2001.5,8\n2002,7\n2002.5,6\n");
        var study = work.Write(
            "t.hb",
            $"start 2000\n{Model}data \"t.csv\" by time\nobserve cases ~ poisson(I)\npublished R0 = 2 (1,\n  3)\n"
        );
        var run = Planned(study, "year")[1];
        var loaded = run.Folder.LoadStudy(run.Manifest);
        Assert.Equal([7, 6], loaded.Series[0].Values);
        Assert.Equal((2002, 0), (loaded.Model.Start, loaded.Published.Count));
    }

    [Fact]
    public void A_name_typed_in_two_ways_is_one_group_and_a_table_without_the_column_is_shared()
    {
        work.Write("t.csv", "time,region,cases\n0,north,9\n1,North,8\n0,south,7\n1,south,6\n0,Total,16\n");
        var runs = Planned(
            work.Write("t.hb", "use \"decay.hb\"\ndata \"t.csv\" by time\nobserve cases ~ poisson(I / 100)\n"),
            "region"
        );
        Assert.Equal(["north", "south"], runs.Select(run => run.Group));
        Assert.Equal(
            [1010, 730, 560, 400, 9, 8],
            runs[0].Folder.LoadStudy(runs[0].Manifest).Series.SelectMany(series => series.Values)
        );
    }

    [Fact]
    public void Several_studies_give_what_fit_gives()
    {
        Run("batch", work.Study, Regions("North"), "--out", work.Path("out"), "--no-report").Succeeded();
        Assert.Equal(work.Fitted("alone"), work.Results("out/decay"));
        Assert.Equal(2, work.Json("out/batch.json")["runs"].AsArray().Count);
    }

    [Fact]
    public void Mistakes_are_refused_before_anything_is_written()
    {
        var study = Regions("North", "b");
        Assert.Contains(
            "Did you mean \"region\"?",
            Run("batch", study, "--each", "regoin", "--out", work.Path("out")).Error
        );
        Refused("HB510", Run("batch", study, "--each", "year", "--out", work.Path("out")));
        Refused("HB103", Run([.. Batch(study), "--set", "gama=1"]));
        Refused("HB116", Run([.. Batch(study), "--slurm", "--slurm-option", "array=1-2"]));
        Refused("HB501", Run("batch", study, "--each", "region", "--out", work.Folder));
        Assert.False(Directory.Exists(work.Path("out")));
    }

    [Fact]
    public void The_provinces_example_converges()
    {
        string[] chosen = ["province", "Gansu", "Inner Mongolia", "Tibet"];
        var rows = File.ReadLines(Needs.Reference("data/china_provinces_hbv_annual.csv"))
            .Where(line => chosen.Contains(line.Split(',')[1]));
        work.Write("provinces.csv", string.Join('\n', rows));
        var study = work.Write("provinces.hb", File.ReadAllText(Repository.Path("examples/provinces.hb")));
        Assert.Contains(
            "3 of 3 runs converged.",
            Run("batch", study, "--each", "province", "--out", work.Path("out"), "--no-report").Succeeded()
        );
    }

    [Fact]
    public void Slurm_gives_the_same_results()
    {
        const string Script = """
            DOTNET=$1 TOOL=$2 OUT=$3
            batch() {
              "$DOTNET" "$TOOL" batch regions.hb --each region --out "$OUT" --no-report --slurm "$@" >/dev/null
              echo exit $?
            }
            batch --slurm-option partition=none
            batch --slurm-option partition=closed &
            until [ -s "$OUT/slurm.jobs/job-id" ] || ! kill -0 $!; do sleep 0.1; done
            scancel "$(cat "$OUT/slurm.jobs/job-id")"; wait $!
            grep -c 'Slurm task ended without a result' "$OUT/batch.csv"
            batch --slurm-option partition=main --slurm-option=--time=5 --slurm-tasks 2
            """;
        const string Out = "on slurm $(touch owned) %j 中";
        var study = Regions(Names[1..5]);
        var result = work.BesideSlurm(Script, [.. Launcher, Out]);
        Assert.True(result.Output == "exit 2\nexit 3\n4\nexit 2\n", result.Output + result.Error);
        Assert.Contains("error HB511: sbatch refused the jobs", result.Error);

        Run([.. Batch(study), "--no-report"]);
        Assert.All(["batch.json", "batch.csv", "summaries.csv", "regions-North/draws.csv"], file =>
            Assert.Equal(work.Read($"out/{file}"), work.Read($"{Out}/{file}"))
        );
        Assert.Equal(2, Directory.GetFiles(work.Path($"{Out}/slurm.jobs"), "task-*.log").Length);
        Assert.Empty(Directory.GetFiles(work.Folder, "owned", SearchOption.AllDirectories));
    }

    /// <summary>
    /// The first command is killed while its array waits, and the second collects that array instead of submitting
    /// another.
    /// </summary>
    [Fact]
    public void Slurm_gives_the_same_calibration_even_if_the_command_is_killed()
    {
        const string Script = """
            "$@" --slurm-option partition=closed &
            until [ -s runs/decay-calibration/slurm.jobs/job-id ] || ! kill -0 $!; do sleep 0.1; done
            kill -9 $!; wait
            "$@" 2>second.log & until grep -qs "earlier Slurm job" second.log || ! kill -0 $!; do sleep 0.1; done
            scontrol update PartitionName=closed State=UP
            wait; cat second.log >&2
            """;
        string[] calibrate =
        [
            "calibrate",
            work.Study,
            "--truth",
            work.Study,
            "--set",
            "I(0)=990",
            "--replicates",
            "5",
            "--bootstrap",
            "20",
            "--json",
        ];
        var result = work.BesideSlurm(Script, [.. Launcher, .. calibrate, "--slurm", "--slurm-tasks", "2"]);
        Assert.DoesNotContain("Submitted Slurm job 2", result.Error);
        Assert.Contains("Waiting for the earlier Slurm job 1", result.Error);
        Assert.Equal(Run(calibrate).Output, result.Output);
    }

    public void Dispose() => work.Dispose();

    private static double Gamma(int group) => 0.1 + (0.05 * group);

    private string[] Batch(string study) => ["batch", study, "--each", "region", "--out", work.Path("out")];

    private List<PlannedRun> Planned(string study, string each)
    {
        var runs = BatchPlan.Of([study], each, new RunManifest("", [], new()), work.Path("out"));
        BatchPlan.LayOut(runs, replace: false);
        return runs;
    }

    /// <summary>Each region's counts are the means at its own rate. The study as written is for North.</summary>
    private string Regions(params string[] names)
    {
        var rows = names.SelectMany(
            (name, i) =>
                Enumerable
                    .Range(0, 5)
                    .Select(t =>
                        $"{t},\"{name.Replace("\"", "\"\"")}\","
                        + $"{(name == Broken && t == 2 ? -1 : Math.Round(1000 * Math.Exp(-Gamma(i) * t)))}\n"
                    )
        );
        work.Write("regions.csv", "time,region,cases\n" + string.Concat(rows));
        return work.Write(
            "regions.hb",
            Model
                + "data \"regions.csv\" by time where region = \"North\"\nobserve cases ~ poisson(I)\npublished R0 "
                + "= 4\n"
        );
    }
}
