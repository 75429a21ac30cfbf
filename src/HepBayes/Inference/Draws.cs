using HepBayes.Language;
using HepBayes.Statistics;

namespace HepBayes.Inference;

/// <summary>Posterior draws: for each quantity, its values chain after chain.</summary>
internal sealed class Draws(IReadOnlyList<string> names, IReadOnlyList<double[]> columns, int chains)
{
    private readonly Dictionary<string, double[]> byName = names.Zip(columns).ToDictionary();

    public IReadOnlyList<string> Names => names;

    public IReadOnlyList<double[]> Columns => columns;

    public int Chains => chains;

    public int Count => columns[0].Length;

    public int PerChain => Count / chains;

    public double[] this[string name] => byName[name];

    public bool Has(string name) => byName.ContainsKey(name);

    public double[][] ByChain(string name) =>
        [.. Enumerable.Range(0, chains).Select(chain => this[name].AsSpan(chain * PerChain, PerChain).ToArray())];

    /// <summary>The values of some parameters, draw after draw, as solvers take them.</summary>
    public double[] Inputs(IReadOnlyList<Parameter> parameters)
    {
        var rows = new double[Count * parameters.Count];
        for (var p = 0; p < parameters.Count; p++)
        {
            var column = this[parameters[p].OutputName];
            for (var draw = 0; draw < column.Length; draw++)
            {
                rows[(draw * parameters.Count) + p] = column[draw];
            }
        }

        return rows;
    }

    /// <summary>About <paramref name="max"/> draws or fewer, evenly spaced within each chain.</summary>
    public Draws Thinned(int max)
    {
        var keep = Math.Max(1, max / chains);
        if (keep >= PerChain)
        {
            return this;
        }

        var kept = Thinning.Evenly(PerChain, keep);
        int[] chosen = [.. Enumerable.Range(0, chains).SelectMany(chain => kept.Select(i => (chain * PerChain) + i))];
        return new(names, [.. columns.Select(column => Array.ConvertAll(chosen, i => column[i]))], chains);
    }
}
