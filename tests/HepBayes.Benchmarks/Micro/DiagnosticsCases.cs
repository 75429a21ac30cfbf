using BenchmarkDotNet.Attributes;
using HepBayes.Numerics;
using HepBayes.Sampling;
using HepBayes.Statistics;

namespace HepBayes.Benchmarks.Micro;

/// <summary>One row of summary.csv, from 16 autoregressive chains.</summary>
[MemoryDiagnoser]
public class DiagnosticsCases
{
    private double[] values;

    [Params(4_000, 40_000)]
    public int Draws { get; set; }

    [GlobalSetup]
    public void Draw()
    {
        var random = new RandomStream(1);
        values = new double[Draws];
        for (var i = 1; i < Draws; i++)
        {
            values[i] = (0.5 * values[i - 1]) + random.NextNormal();
        }
    }

    [Benchmark]
    public double Summarise() => Summary.Of("x", values, 16).Ess;
}
