using System.CommandLine;
using BenchmarkDotNet.Configs;
using BenchmarkDotNet.Jobs;
using BenchmarkDotNet.Running;
using BenchmarkDotNet.Toolchains.InProcess.Emit;
using HepBayes.Benchmarks.Jobs;
using HepBayes.Benchmarks.Peers;
using HepBayes.Benchmarks.Workbench;

var filter = new Option<string>("--filter")
{
    Description = "A pattern for the cases' names.",
    DefaultValueFactory = _ => "*",
};
var micro = new Command("micro", "Times the solver, the proposal and the diagnostics with BenchmarkDotNet.") { filter };
micro.SetAction(given =>
{
    var config = DefaultConfig.Instance.AddJob(Job.ShortRun.WithToolchain(InProcessEmitToolchain.Instance));
    var results = BenchmarkSwitcher
        .FromAssembly(typeof(Program).Assembly)
        .Run(["--filter", given.GetValue(filter)], config)
        .ToList();
    return
        results.Count > 0
        && results.All(result => !result.HasCriticalValidationErrors && result.Reports.All(run => run.Success))
        ? 0
        : 1;
});
var root = new RootCommand("HepBayes's benchmarks.") { PeersCommand.Create(), CellsCommand.Create(), micro };
root.Add(WorkbenchCommand.Create());
JobsCommand.Create().ToList().ForEach(root.Add);
return root.Parse(args).Invoke();
