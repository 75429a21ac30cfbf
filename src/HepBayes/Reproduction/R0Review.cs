using HepBayes.Language;
using HepBayes.Reproduction.Equilibria;
using HepBayes.Reproduction.Seasons;
using HepBayes.Symbolic;
using static System.FormattableString;

namespace HepBayes.Reproduction;

/// <summary>A sentence that belongs beside R0.</summary>
/// <param name="IsWarning">Whether the number may mislead without it.</param>
internal sealed record R0Remark(string Text, bool IsWarning);

/// <summary>
/// The conditions under which R0 holds at some sets of values, and whether the second road agrees with it there.
/// </summary>
internal sealed record R0Review(IReadOnlyList<R0Remark> Remarks, R0Agreement Agreement)
{
    public static R0Review None { get; } = new([], R0Agreement.Unsolved);
}

/// <summary>Reviews R0 at some sets of values, on one thread. Making one compiles the second road.</summary>
internal sealed class R0Reviewer
{
    /// <summary>A drift that changes R0 by less than this share is not worth a sentence.</summary>
    private const double DriftThatMatters = 0.005;

    /// <summary>Beyond this, continuation at several draws would take longer than the fit.</summary>
    private const int MaxStatesForBistability = 48;

    private readonly NextGeneration plan;
    private readonly R0Calculator calculator;
    private readonly EndemicSearch? endemic;
    private readonly Lazy<SeededSimulation> withoutImports;
    private readonly Lazy<SeededSimulation> whole;

    /// <param name="varying">Those of the plan's inputs that do not follow from their defaults. Null for all.</param>
    public R0Reviewer(NextGeneration plan, IReadOnlyList<Parameter>? varying = null)
    {
        this.plan = plan;
        calculator = plan.CreateCalculator();
        endemic =
            EndemicSearch.FollowsBranches(plan) && plan.Model.States.Count <= MaxStatesForBistability
                ? new(plan)
                : null;
        withoutImports = new(() => new(plan, keepsImports: false, varying));
        whole =
            plan.Imports == Expr.Zero ? new(withoutImports.Value) : new(() => new(plan, keepsImports: true, varying));
    }

    private string Name => plan.Model.R0Name;

    /// <summary>A sentence if the infection stays within the levels of some groups, which may be a slip.</summary>
    public static IEnumerable<string> AboutGroups(IReadOnlyList<Strain> strains, Model model)
    {
        if (Strain.Uncrossed(strains, model) is [_, ..] groups)
        {
            yield return $"Infection never crosses {string.Join(" or ", groups)}, so each level has its own "
                + $"{model.R0Name}, such as {R0Names.OfStrain(model, strains[0])}, and {model.R0Name} is the largest. "
                + "If the levels should mix, write the force of infection with sum or mix.";
        }
    }

    /// <param name="sets">Values of the plan's inputs. Those without an R0 are passed over.</param>
    /// <param name="start">The model's start, as the user would write it.</param>
    public R0Review Review(IEnumerable<double[]> sets, string start)
    {
        var remarks = plan.Structure.Warnings().Select(text => new R0Remark(text, true)).ToList();
        remarks.AddRange(AboutGroups(plan.Strains, plan.Model).Select(text => new R0Remark(text, false)));
        if (plan.DependsOnTime)
        {
            var pulses = RepeatingPulses.HasOthers(plan.Model)
                ? " It leaves out pulses that do not repeat for ever."
                : "";
            remarks.Add(new($"Some rates depend on t. {Name} is for the rates at the start, {start}.{pulses}", true));
        }

        var conditions = new OrderedDictionary<string, R0Remark>();
        var verdicts = new List<R0Agreement>();
        var bistable = 0;
        foreach (var inputs in sets)
        {
            Span<double> r0 = new double[1];
            if (calculator.Evaluate(inputs, r0) == R0Status.Defined)
            {
                var given = plan.Given(inputs);
                var imports = plan.HasImports(SteadyState.Of(calculator.DiseaseFree, given));
                bistable += IsBistable(inputs, given, isFreeStable: r0[0] < 1 && !imports) ? 1 : 0;
                verdicts.Add((imports ? withoutImports : whole).Value.Check(inputs, calculator, r0[0]));
                foreach (var (kind, remark) in Conditions(r0[0], imports))
                {
                    conditions.TryAdd(kind, remark);
                }
            }
        }

        if (bistable > 0)
        {
            var where = verdicts.Count > 1 ? Invariant($" in {bistable} of {verdicts.Count} draws checked") : "";
            var text =
                $"The model is bistable{where}: more than one state is stable, so how much infection lasts depends "
                + $"on how much there is to begin with. {Name} says only whether a rare infection spreads.";
            remarks.Add(new(text, true));
        }

        var agreement = verdicts
            .Where(v => v is R0Agreement.TooLow or R0Agreement.TooHigh)
            .DefaultIfEmpty(verdicts.Contains(R0Agreement.Agrees) ? R0Agreement.Agrees : R0Agreement.Unsolved)
            .First();
        return new([.. Verdict(agreement, verdicts), .. remarks, .. conditions.Values], agreement);
    }

    private bool IsBistable(double[] inputs, Dictionary<Expr, double> given, bool isFreeStable)
    {
        if (endemic is null || calculator.Periodic is not null)
        {
            return false;
        }

        // In a shrinking population R0 is for head counts and the endemic states are shares, so the two do not compete.
        var others = isFreeStable && !calculator.IsForStart && calculator.DiseaseFree.Growth >= 0 ? 1 : 0;
        var states = endemic.All(inputs, calculator, given);
        return others + states.Count > 1
            && others + states.Count(state => endemic.Describe(state, given).Spectrum?.IsStable == true) > 1;
    }

    private IEnumerable<(string Kind, R0Remark Remark)> Conditions(double r0, bool imports)
    {
        if (plan.Pulses is not null)
        {
            var text =
                Invariant($"{(plan.Model.Pulses.Count > 0 ? "Pulses repeat" : "Ageing repeats")} with the period ")
                + Invariant(
                    $"{calculator.Periodic!.Period:G5}, so {Name} is the periodic one, which holds in the long run."
                );
            yield return ("periodic", new(text, false));
        }
        else if (calculator.Periodic is { } periodic)
        {
            var text =
                Invariant($"Rates repeat with the period {periodic.Period:G5}, so {Name} is the periodic one, over ")
                + $"all seasons. {R0Names.AtStart(plan.Model)} is for the rates at the start, and is no threshold.";
            yield return ("periodic", new(text, false));
        }

        if (calculator.IsForStart)
        {
            var text =
                "Without infection this closed population drifts until no one can be infected, as under "
                + $"vaccination without births. {Name} is for the population at the start.";
            yield return ("start", new(text, true));
        }
        else if (calculator.Periodic is null && Math.Abs(calculator.BeforeDrift - r0) > DriftThatMatters * r0)
        {
            var text =
                $"Without infection this closed population drifts, and {Name} is for the state in which it "
                + Invariant(
                    $"settles. For the population at the start it is {calculator.BeforeDrift / r0:G3} times that."
                );
            yield return ("drift", new(text, true));
        }

        if (imports)
        {
            var text =
                "Infections arrive from outside (importation), so there is no disease-free state and the "
                + $"infection never dies out. {Name} sets them aside.";
            yield return ("imports", new(text, true));
        }
    }

    private IEnumerable<R0Remark> Verdict(R0Agreement agreement, List<R0Agreement> verdicts)
    {
        var where =
            verdicts.Count > 1 ? Invariant($" in {verdicts.Count(v => v == agreement)} of {verdicts.Count} draws") : "";
        var finding =
            agreement == R0Agreement.TooLow
                ? "still grows, so the true value is higher"
                : "dies out, so the true value is lower";
        if (agreement is R0Agreement.TooLow or R0Agreement.TooHigh)
        {
            yield return new(
                $"Do not trust this {Name}: a simulation disagrees with it{where}. With new infections divided by "
                    + $"{Name}, a small seed {finding}. Check the infected line, the marks of infection, and any "
                    + "disease_free line.",
                true
            );
        }
        else if (agreement == R0Agreement.Unsolved && verdicts.Count > 0)
        {
            yield return new(
                $"{Name} could not be checked by simulation, because the seeded equations could not be solved.",
                false
            );
        }
    }
}
