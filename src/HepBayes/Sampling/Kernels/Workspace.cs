namespace HepBayes.Sampling.Kernels;

/// <summary>One thread's evaluators and buffers. Each is made when first asked for, and lasts for the run.</summary>
internal sealed class Workspace(ITarget target)
{
    private readonly Dictionary<Type, object> buffers = [];

    public ITarget Target => target;

    public ITargetEvaluator Evaluator => Get(static own => own.Target.CreateEvaluator());

    public static Workspace[] ForThreads(ITarget target, int threads) =>
        [.. Enumerable.Range(0, threads).Select(_ => new Workspace(target))];

    /// <summary>This thread's one object of the type.</summary>
    public T Get<T>(Func<Workspace, T> create)
        where T : class
    {
        if (!buffers.TryGetValue(typeof(T), out var found))
        {
            found = create(this);
            buffers[typeof(T)] = found;
        }

        return (T)found;
    }
}
