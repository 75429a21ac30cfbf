using HepBayes.Language;
using HepBayes.Solving.Stages;

namespace HepBayes.Solving;

/// <summary>The order in which a solver keeps the states.</summary>
internal static class StateOrder
{
    /// <summary>
    /// In a large model each array's longest group runs fastest. Loops then find long runs of neighbours, whichever
    /// groups a value is summed over or repeated along.
    /// </summary>
    public static List<StateVariable> Of(List<StateVariable> states) =>
        states.Count < StagedStepper.ManyStates
            ? states
            : [.. states.GroupBy(state => state.Element?.Array ?? state.Name).SelectMany(array => array.OrderBy(Rank))];

    private static int Rank(StateVariable state) =>
        state.Element is { Shape: var shape, Cell: var cell }
            ? shape
                .Groups.OrderBy(group => group.Count)
                .Aggregate(0, (rank, group) => (rank * group.Count) + shape.Level(cell, group))
            : 0;
}
