using HepBayes.Errors;

namespace HepBayes.Language;

/// <summary>Gathers problems across passes, so that a user sees them all at once.</summary>
internal sealed class ProblemList
{
    private readonly List<Problem> problems = [];

    public int Count => problems.Count;

    public void Add(ErrorCode code, Place? place, string message, string remedy) =>
        Add(new Problem(code, place, message, remedy));

    public void Add(Problem problem)
    {
        if (!problems.Contains(problem))
        {
            problems.Add(problem);
        }

        if (problems.Count >= ModelLimits.ProblemsShown)
        {
            ThrowIfAny();
        }
    }

    /// <summary>Runs a step that stops at its first problem. The result is null if it did.</summary>
    public T? Try<T>(Func<T> step)
    {
        try
        {
            return step();
        }
        catch (InputException error) when (problems.Count < ModelLimits.ProblemsShown)
        {
            foreach (var problem in error.Problems)
            {
                Add(problem);
            }

            return default;
        }
    }

    public void ThrowIfAny()
    {
        if (problems.Count > 0)
        {
            throw new InputException([
                .. problems.GroupBy(p => p.Place?.File).SelectMany(file => file.OrderBy(p => p.Place?.Line)),
            ]);
        }
    }
}
