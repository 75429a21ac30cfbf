namespace HepBayes.Sampling.Kernels.Sheets;

/// <summary>A target that may show its likelihood row by row, as the sheet moves need.</summary>
internal interface IRowTarget : ITarget
{
    bool HasRows { get; }

    static IRowEvaluator EvaluatorOf(Workspace workspace) =>
        workspace.Get(static own => ((IRowTarget)own.Target).CreateRowEvaluator());

    IRowEvaluator CreateRowEvaluator();
}
