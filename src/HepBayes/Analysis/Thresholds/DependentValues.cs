using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Analysis.Thresholds;

/// <summary>Values for all of a model's parameters at once, in which those defined by others follow them.</summary>
internal sealed class DependentValues
{
    private readonly Dictionary<Expr, int> positions;
    private readonly int[] given;
    private readonly double[] defaults;
    private readonly Follower[] followers;

    /// <param name="given">Parameters whose values come from outside, and so follow nothing.</param>
    public DependentValues(Model model, IReadOnlyList<Parameter> given)
    {
        positions = model.Parameters.Select((p, i) => (p.Symbol, i)).ToDictionary();
        this.given = [.. given.Select(p => positions[p.Symbol])];
        defaults = model.DefaultValues(model.Parameters);
        followers =
        [
            .. model
                .InDependencyOrder()
                .Where(p => !p.Default.IsConstant && !this.given.Contains(positions[p.Symbol]))
                .Select(p => new Follower(
                    positions[p.Symbol],
                    p.Default,
                    [.. p.Default.Find(Op.Parameter).Select(source => positions[source])]
                )),
        ];
    }

    public double[] From(ReadOnlySpan<double> values)
    {
        double[] all = [.. defaults];
        for (var i = 0; i < given.Length; i++)
        {
            all[given[i]] = values[i];
        }

        return Followed(all, defaults, []);
    }

    public double[] With(double[] values, params ReadOnlySpan<(int Position, double Value)> changes)
    {
        double[] all = [.. values];
        Span<int> held = stackalloc int[changes.Length];
        for (var i = 0; i < changes.Length; i++)
        {
            all[held[i] = changes[i].Position] = changes[i].Value;
        }

        return Followed(all, values, held);
    }

    /// <summary>Turns slopes that hold all other parameters still into slopes with the followers following.</summary>
    /// <param name="slopes">For each of some results, its slopes by the parameters. They are changed in place.</param>
    public IEnumerable<double[]> Chained(double[] values, IEnumerable<double[]> slopes)
    {
        var links = new double[]?[followers.Length];
        foreach (var row in slopes)
        {
            for (var f = followers.Length - 1; f >= 0; f--)
            {
                var (position, definition, sources) = followers[f];
                for (var i = 0; row[position] != 0 && i < sources.Length; i++)
                {
                    var own = links[f] ??= new[] { definition }
                        .Jacobian(definition.Find(Op.Parameter))
                        .Evaluate(symbol => values[positions[symbol]]);
                    row[sources[i]] += row[position] * own[i];
                }
            }

            yield return row;
        }
    }

    private double[] Followed(double[] all, double[] before, ReadOnlySpan<int> held)
    {
        foreach (var (position, definition, sources) in followers)
        {
            var hasChanged = false;
            foreach (var source in sources)
            {
                hasChanged |= all[source] != before[source];
            }

            if (hasChanged && !held.Contains(position))
            {
                all[position] = definition.Evaluate(symbol => all[positions[symbol]]);
            }
        }

        return all;
    }

    private sealed record Follower(int Position, Expr Definition, int[] Sources);
}
