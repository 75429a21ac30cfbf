using HepBayes.Symbolic;

namespace HepBayes.Reproduction.Structure;

/// <summary>
/// Chooses the branch of every condition, min, max and abs that holds for a small but real number infected. The rates
/// are then smooth at zero, and a guard such as max(I, 1e-9) has the slope that the infection really meets.
/// </summary>
internal sealed class Kinks
{
    /// <summary>Above the guards against rounding that modellers write, and below any threshold for action.</summary>
    private const double TinyShare = 1e-8;

    /// <summary>In head counts, a tiny number is never more of a person than this.</summary>
    private const double TinyCount = 1e-3;

    /// <summary>A population larger than this is taken to be in head counts.</summary>
    private const double MinHeadCount = 100;

    /// <summary>Stands for one person in a model in proportions.</summary>
    private const double SmallShare = 1e-3;

    private readonly InfectionStructure structure;

    public Kinks(InfectionStructure structure)
    {
        this.structure = structure;
        var kinks = structure.Rates.Values.Nodes(node => !node.Has(Uses.State)).FindAll(IsKink);
        if (!kinks.Find(Op.State).Any(structure.IsInfected))
        {
            return;
        }

        // A cut-off such as if(I >= 1, ...) stops all infection below one person, so one person is then the measure.
        var size = structure.Size;
        var tiny = Expr.Min(TinyShare * size, TinyCount);
        var onePerson = Expr.If(size > MinHeadCount, 1.001, SmallShare * size);
        Seed = WaysOfInfecting(onePerson) > WaysOfInfecting(tiny) ? onePerson : tiny;
    }

    /// <summary>
    /// The number in each infected state at which branches are chosen. Zero if there are none to choose.
    /// </summary>
    public Expr Seed { get; } = Expr.Zero;

    public Expr[] Smoothed(IEnumerable<Expr> rates) => Seed == Expr.Zero ? [.. rates] : Smoothed([.. rates], Seed);

    private static bool IsKink(Expr node) => node.IsCondition || node.Op is Op.Min or Op.Max or Op.Abs;

    private int WaysOfInfecting(Expr seed)
    {
        var marks = Smoothed(structure.Rates.Values.Find(Op.New), seed).Undelayed();
        var slopes = structure.WithoutInfection(SparseJacobian.Of(marks, structure.Infected).Expressions);
        return slopes.Evaluate(structure.Values.InGeneral).Count(slope => slope > 0);
    }

    private Expr[] Smoothed(Expr[] rates, Expr seed)
    {
        Expr Seeded(Expr condition) => condition.Rewrite(node => structure.IsInfected(node) ? seed : null);
        return rates.Transform(node =>
            node.Op switch
            {
                _ when !IsKink(node) || !node.Find(Op.State).Any(structure.IsInfected) => node,
                Op.Min => Expr.If(Seeded(node.A <= node.B), node.A, node.B),
                Op.Max => Expr.If(Seeded(node.A >= node.B), node.A, node.B),
                Op.Abs => Expr.If(Seeded(node.A < 0), -node.A, node.A),
                _ => Seeded(node),
            }
        );
    }
}
