using static HepBayes.Cli.Tests.Runs.Workspace;

namespace HepBayes.Cli.Tests.Runs;

/// <summary>
/// What befalls jobs on a cluster. A second cluster and limits need Slurm's database, so scripts stand in for those.
/// </summary>
public sealed class SlurmTests : IDisposable
{
    /// <summary>
    /// Starts a batch in the background. A shell leaves SIGINT ignored there unless it is told otherwise.
    /// </summary>
    private const string Prelude = """
        DOTNET=$1 TOOL=$2
        start() {
          env --default-signal=INT "$DOTNET" "$TOOL" batch decay.hb --out out --no-report --slurm "$@" >/dev/null &
        }
        await() { until eval "$1" || ! kill -0 $! 2>/dev/null; do sleep 0.05; done; }
        finish() { wait $!; echo exit $?; }

        """;

    private readonly Workspace work = new();

    public SlurmTests() => Assert.SkipUnless(OperatingSystem.IsLinux(), "Slurm runs on Linux.");

    /// <summary>The task has begun once it has recorded its single thread.</summary>
    [Fact]
    public void A_requeued_task_resumes_its_run()
    {
        const string Script = """
            start --ess 60000 --threads 2
            await '[ -s out/slurm.jobs/job-id ] && grep -qs "\"threads\": 1," out/decay/run.json'
            scontrol requeue 1_0
            await '[ "$(squeue -h -o %T)" = PENDING ]'
            ls out/slurm.jobs | grep -c result
            scontrol update JobId=1_0 StartTime=now
            finish
            """;
        var result = work.BesideSlurm(Prelude + Script, Launcher);
        Assert.True(result.Output == "0\nexit 0\n", result.Output + result.Error);
        Assert.Contains("REQUEUE", work.Read("out/slurm.jobs/task-0.log"));
        Assert.Equal(work.Fitted("whole", "--ess", "60000"), work.Results("out/decay"));
    }

    [Fact]
    public void SIGTERM_leaves_the_array_and_Ctrl_C_cancels_it_whatever_filters_are_set()
    {
        const string Script = """
            queued() { env -u SQUEUE_PARTITION squeue -h -o %F; }
            export SQUEUE_PARTITION=main SCANCEL_PARTITION=main
            start --slurm-option partition=closed; await '[ -s out/slurm.jobs/job-id ]'
            kill -TERM $!; finish; queued
            start 2>second.log; await 'grep -qs "earlier Slurm job 1" second.log'
            kill -INT $!; finish; queued
            """;
        var result = work.BesideSlurm(Prelude + Script, Launcher);
        Assert.True(result.Output == "exit 3\n1\nexit 3\n", result.Output + result.Error);
        Assert.Contains("Slurm job 1 goes on", result.Error);
    }

    [Fact]
    public void A_job_is_followed_to_its_cluster_and_a_failed_scancel_is_told()
    {
        StandIn("sbatch", "echo '77;far'");
        StandIn("squeue", """echo "$@" >asked; echo 'CLUSTER: far'; echo 77_0""");
        StandIn("scancel", "echo 'Access denied' >&2; exit 1");
        var result = WithStandIns("start; await '[ -s asked ]'; kill -INT $!; finish");
        Assert.Equal("exit 2\n", result.Output);
        Assert.Contains("--clusters=far", work.Read("asked"));
        Assert.Contains("Cancel it with: scancel --clusters=far 77", result.Error);
    }

    [Fact]
    public void A_refusal_at_the_limit_on_jobs_names_the_option()
    {
        StandIn("sbatch", "echo 'sbatch: error: AssocMaxSubmitJobLimit' >&2; exit 1");
        Assert.Contains("--slurm-tasks", WithStandIns("start; finish").Error);
    }

    public void Dispose() => work.Dispose();

    private void StandIn(string program, string script) =>
        Command.Run("chmod", ["+x", work.Write("bin/" + program, "#!/bin/sh\n" + script + "\n")]).Succeeded();

    private CommandResult WithStandIns(string script) =>
        Command.Run(
            Needs.Program("bash"),
            ["-c", "PATH=$PWD/bin:$PATH\n" + Prelude + script, "bash", .. Launcher],
            work.Folder
        );
}
