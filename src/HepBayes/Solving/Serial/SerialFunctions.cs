using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Serial;

/// <param name="Variable">A position among the states, the lags and the time.</param>
/// <param name="At">Where the slope by it is among <see cref="SerialFunctions.GuardSlopes"/>.</param>
internal sealed record GuardTerm(int Variable, int At);

/// <param name="Slopes">Gives the value of each entry of the pattern.</param>
internal sealed record CompiledJacobian(SparseJacobian Pattern, CompiledFunction Slopes);

/// <summary>
/// Equations compiled for one set of values at a time. Every function takes the states, the lags, the time, the middle
/// of the step, the switches' weights, their leads, the inputs and the held inputs. Threads may share it.
/// </summary>
internal sealed class SerialFunctions
{
    public SerialFunctions(Equations equations)
    {
        var switches = equations.StateSwitches;
        var weights = switches.Weights;
        Expr[] leads = [.. weights.Select(weight => Expr.Column("the lead of " + weight.Name))];
        Expr[] variables = [.. equations.States, .. equations.Lags, Expr.Time];
        Expr[] arguments =
        [
            .. variables,
            SwitchTimes.Middle,
            .. weights,
            .. leads,
            .. equations.Inputs,
            .. equations.Held.Symbols,
        ];
        var rates = switches.Weighted(equations.Rates);
        var guards = switches.Weighted(switches.Guards);

        var slopesOf = SparseJacobian.Of(guards, variables, usesHubs: false).Slopes.ToLookup(slope => slope.Row);
        CanLead = new bool[guards.Length];
        for (var k = 0; k < guards.Length; k++)
        {
            var throughStates = slopesOf[k]
                .Where(slope => slope.Column < equations.States.Length)
                .Select(slope => slope.Value * rates[slope.Column]);
            var speed = guards[k].Derivative(Expr.Time) + Expr.Sum(throughStates);

            // In a guard of several states, such as I / N, the flows that hold the weight may cancel.
            var actsDirectly = guards[k].Find(Op.State).Length == 1 && speed.Find(Op.Column).Contains(weights[k]);
            CanLead[k] = !guards[k].Has(Uses.Lag) && !actsDirectly;
            guards[k] = CanLead[k] ? Expr.If(leads[k] > 0, guards[k] + (leads[k] * speed), guards[k]) : guards[k];
        }

        Echoes = switches.Echoes(equations.Delays);
        GuardLags = Array.ConvertAll(guards, guard => guard.Has(Uses.Lag));
        Rates = CompiledFunction.Narrow(arguments, rates);
        Guards = CompiledFunction.Narrow(arguments, guards);
        var guardSlopes = SparseJacobian.Of(guards, variables, usesHubs: false).Slopes;
        GuardSlopes = CompiledFunction.Narrow(arguments, Finite(Array.ConvertAll(guardSlopes, slope => slope.Value)));
        var terms = Enumerable
            .Range(0, guardSlopes.Length)
            .ToLookup(at => guardSlopes[at].Row, at => new GuardTerm(guardSlopes[at].Column, at));
        GuardTerms = [.. guards.Select((_, k) => terms[k].ToArray())];
        Conditions = CompiledFunction.Narrow(arguments, switches.Conditions);
        WrittenRates = switches.Count == 0 ? null : CompiledFunction.Narrow(arguments, equations.Rates);

        Expr[] unknowns =
        [
            .. equations.States,
            .. Enumerable.Range(0, equations.Integrals).Select(i => Expr.State($"integral {i}")),
        ];
        Jacobian = new(() =>
        {
            var pattern = SparseJacobian.Of(rates, unknowns);
            var slopes = Finite(Array.ConvertAll(pattern.Slopes, slope => slope.Value));
            return new(pattern, CompiledFunction.Narrow(arguments, slopes));
        });
    }

    public CompiledFunction Rates { get; }

    /// <summary>The rates with their conditions as written. Null if they have none on states.</summary>
    public CompiledFunction? WrittenRates { get; }

    /// <summary>Compiled when a solve first turns out to be stiff.</summary>
    public Lazy<CompiledJacobian> Jacobian { get; }

    /// <summary>A guard with a lead is the value that it will have after that time, at its present speed.</summary>
    public CompiledFunction Guards { get; }

    /// <summary>The guards' derivatives by the states, the lags and the time, where they are not zero.</summary>
    public CompiledFunction GuardSlopes { get; }

    /// <summary>For each guard, what it depends on.</summary>
    public GuardTerm[][] GuardTerms { get; }

    public CompiledFunction Conditions { get; }

    /// <summary>
    /// For each switch, whether it may reach its own guard only through other states, so that it takes a lead.
    /// </summary>
    public bool[] CanLead { get; }

    public Echo[] Echoes { get; }

    /// <summary>For each guard, whether it reads the past.</summary>
    public bool[] GuardLags { get; }

    /// <summary>
    /// A slope such as that of I^0.7 at 0 is infinite. Leaving it out costs accuracy, which the error estimate sees.
    /// </summary>
    private static Expr[] Finite(Expr[] slopes) =>
        Array.ConvertAll(slopes, slope => Expr.If(Expr.Abs(slope) < double.PositiveInfinity, slope, 0));
}
