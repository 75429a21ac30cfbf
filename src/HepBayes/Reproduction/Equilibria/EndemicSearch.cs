using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Equilibria;

/// <summary>
/// Finds a model's endemic states, on one thread. Each strain's branch leaves the disease-free state where a factor on
/// exposures is 1 / R0, and is followed through every fold; the states are where that factor is 1. Branches that begin
/// elsewhere, as when strains coexist, are sought from the initial state and from mixtures of the states found.
/// </summary>
internal sealed class EndemicSearch
{
    /// <summary>
    /// Each step of continuation factors a dense matrix, so larger models only settle from some starts.
    /// </summary>
    private const int MaxStatesToFollow = 160;

    /// <summary>The same for more strains or separate groups than this, whose mixtures are too many to list.</summary>
    private const int MaxStrainsToFollow = 6;

    /// <summary>A branch is followed until exposures are this many times beyond both 1 and the threshold.</summary>
    private const double ExposureRange = 30;

    /// <summary>
    /// Where a branch is begun: rare enough to be linear, and common enough for 1 - exp(-force) to have digits.
    /// </summary>
    private const double FirstShare = 1e-7;

    private const double MinShare = 1e-13;

    /// <summary>The prevalence of the start that looks for a state far from the disease-free one.</summary>
    private const double HighShare = 0.3;

    private readonly NextGeneration plan;
    private readonly int[] infected;
    private SteadySolver? settling;

    public EndemicSearch(NextGeneration plan)
    {
        this.plan = plan;
        var system = plan.Endemic;
        infected = Array.ConvertAll(plan.Linear.Infected, state => system.Positions[state]);
        Equations = new(system, Array.ConvertAll(system.States, plan.Structure.IsInfected));
        Stability = new(system.States, system.States.Select(state => plan.Structure.Rates[state]), (rates, variables) =>
            SparseJacobian.Of(rates, variables)
        );
    }

    public EndemicEquations Equations { get; }

    public Stability Stability { get; }

    /// <summary>Whether a model is small enough for continuation.</summary>
    public static bool FollowsBranches(NextGeneration plan) =>
        plan.Model.States.Count <= MaxStatesToFollow && plan.Strains.Count <= MaxStrainsToFollow;

    /// <summary>Whether two points are one steady state, to within the accuracy of Newton's method.</summary>
    public static bool AreSame(BranchPoint one, BranchPoint other) =>
        one.States.Zip(other.States).All(y => Math.Abs(y.First - y.Second) <= (1e-5 * y.First) + (1e-9 * one.Infected));

    /// <summary>All the states found, from the least infected to the most.</summary>
    /// <param name="evaluated">A calculator that has just evaluated R0 at these inputs. Null if there is no R0.</param>
    /// <param name="given">The value of every parameter and of the time.</param>
    public List<BranchPoint> All(double[] inputs, R0Calculator? evaluated, IReadOnlyDictionary<Expr, double> given)
    {
        if (!FollowsBranches(plan))
        {
            return evaluated is null ? [] : Settled(inputs, evaluated, given);
        }

        var initial = Equations.Begin(position => (inputs, Math.Exp(position)), 0, evaluated?.DiseaseFree.Growth ?? 0);
        var healthy = evaluated is null ? initial : Healthy(SteadyState.Of(evaluated.DiseaseFree, given));
        var size = Equations.System.SizeOf(healthy.States) is > 0 and var people ? people : initial.States.Sum();
        var seed = plan.Kinks.Seed.Evaluate(symbol => given[symbol]) * infected.Length;
        var fewest = Math.Max(MinShare * size, 2 * seed);
        var found = new List<BranchPoint>();
        var strains = evaluated is null
            ? []
            : plan
                .Strains.Select((_, s) => (R0: evaluated.Matrix.Roots[s], Occupancy: evaluated.Matrix.Occupancy(s)))
                .Where(s => s.R0 > 0)
                .ToList();
        foreach (var (r0, occupancy) in strains)
        {
            var rare = Seeded(healthy, occupancy, Math.Max(FirstShare * size, 2 * fewest)) with
            {
                Position = -Math.Log(r0),
            };
            AddBranch(Equations.Correct(rare, Pinned.Infected));
        }

        var everywhere =
            strains.Count > 0 ? strains.Select(s => s.Occupancy).Aggregate(Mean) : Array.ConvertAll(infected, _ => 1.0);
        var between = found.Zip(found.Skip(1), (one, other) =>
            Equations.Point(Mean(one.States, other.States), one.Growth, 0)
        );
        BranchPoint[] starts =
        [
            initial,
            Seeded(healthy, everywhere, HighShare * size),
            .. strains.Count > 1 ? between : [],
        ];
        foreach (var settled in starts.Select(Equations.Relax).Where(IsNew))
        {
            found.Add(settled!);
            AddBranch(settled);
        }

        // Separate populations that grow keep their ratios only by chance, which leaves Newton's method no single root.
        var mayBeDegenerate = Equations.InProportions && Equations.System.Populations.Length > 1;
        if (found.Count == 0 && mayBeDegenerate && evaluated is not null)
        {
            return Settled(inputs, evaluated, given);
        }

        // A branch holds one strain, and the starts above can miss the state in which several last together.
        if (strains.Count > 1)
        {
            found.AddRange([.. Settled(inputs, evaluated!, given).Where(point => point.Growth == 0 && IsNew(point))]);
        }

        return [.. found.OrderBy(point => point.Infected)];

        bool IsNew(BranchPoint? point) =>
            point?.Infected >= fewest
            && (point.Growth == 0 || point.States.Length > infected.Length)
            && (point.Growth == 0 || !Equations.System.LeavesOneBehind(initial.States, point.States))
            && !found.Exists(known => AreSame(known, point));

        void AddBranch(BranchPoint? through)
        {
            if (through is null)
            {
                return;
            }

            var range = Math.Log(ExposureRange);
            var limits = new BranchLimits(
                Math.Min(0, through.Position) - range,
                Math.Max(0, through.Position) + range,
                fewest,
                range
            );
            var continuation = new Continuation(Equations, limits);
            foreach (var point in continuation.At(continuation.Through(through), 0).Where(IsNew))
            {
                found.Add(point);
            }
        }
    }

    /// <summary>A point as a steady state, with its stability. That is null where a rate has no finite slope.</summary>
    public (SteadyState State, Spectrum? Spectrum) Describe(BranchPoint point, IReadOnlyDictionary<Expr, double> given)
    {
        var state = new SteadyState(
            Equations.System,
            point.States,
            point.Growth,
            FollowsBranches(plan) ? Equations.InProportions : settling!.InProportions,
            given
        );
        return (state, Stability.At(state.Symbol, state.Growth));
    }

    private static double[] Mean(double[] one, double[] other) => [.. one.Zip(other, (a, b) => (a + b) / 2)];

    /// <summary>
    /// The state at which a start at equilibrium would begin, and the one that a heavy seed leads to from health.
    /// </summary>
    private List<BranchPoint> Settled(double[] inputs, R0Calculator evaluated, IReadOnlyDictionary<Expr, double> given)
    {
        var solver = settling ??= new(Equations.System);
        List<BranchPoint> found = [];
        void Keep(bool isSolved)
        {
            var point = Equations.Point(solver.State.ToArray(), solver.Growth, 0);
            if (
                isSolved
                && !solver.LeavesOneBehind()
                && point.Infected > FirstShare * solver.System.SizeOf(point.States)
                && !found.Exists(known => AreSame(known, point))
            )
            {
                found.Add(point);
            }
        }

        solver.Reset(inputs, plan.Model.Start);
        Keep(solver.SolveFrom(solver.State, inputs, plan.Model.Start));
        if (!solver.HasSeeded)
        {
            Keep(
                solver.SolveFrom(Healthy(SteadyState.Of(evaluated.DiseaseFree, given)).States, inputs, plan.Model.Start)
            );
        }

        return [.. found.OrderBy(point => point.Infected)];
    }

    private BranchPoint Healthy(SteadyState diseaseFree)
    {
        var states = Equations.System.States.Select(state =>
            diseaseFree.System.Positions.ContainsKey(state) || plan.Structure.IsInfected(state)
                ? state
                : plan.Model.DiseaseFree.GetValueOrDefault(state) ?? plan.Structure.HealthyStart[state]
        );
        return Equations.Point(states.ToList().Evaluate(diseaseFree.Symbol), diseaseFree.Growth, 0);
    }

    private BranchPoint Seeded(BranchPoint healthy, double[] occupancy, double number)
    {
        double[] states = [.. healthy.States];
        for (var i = 0; i < infected.Length; i++)
        {
            states[infected[i]] = Math.Max(0, occupancy[i]);
        }

        return Equations.WithInfected(Equations.Point(states, healthy.Growth, 0), number);
    }
}
