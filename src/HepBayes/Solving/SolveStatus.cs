namespace HepBayes.Solving;

/// <summary>From best to worst.</summary>
internal enum SolveStatus : byte
{
    Solved,
    SolvedAsStiff,
    Failed,
}
