using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;
using HepBayes.Tests.Symbolic;

namespace HepBayes.Tests.Solving;

public class LoopTests
{
    /// <summary>
    /// Random formulas are repeated over cells. They read their own cell, a neighbour, any cell, a table of constants,
    /// a total and a mixture. Then some of the outputs are shuffled.
    /// </summary>
    [Theory]
    [InlineData(64, 1)]
    [InlineData(64, 2)]
    [InlineData(64, 3)]
    [InlineData(128, 4)]
    [InlineData(256, 5)]
    [InlineData(512, 6)]
    public void Rolled_code_gives_the_values_of_the_interpreter(int bits, int seed)
    {
        var random = new Random(seed);
        var cells = random.Next(130, 200);
        var layout = new LaneLayout(LaneWidth.Of(bits)) { LongProgram = 0 };
        var x = layout.Take(cells).All();
        var total = Expr.Sum(x) / cells;
        Expr[] mixed =
        [
            .. Enumerable.Range(0, 9).Select(_ => Expr.Sum(x.Select(y => random.NextDouble() * y)) / cells),
        ];
        Func<int, Expr>[] operands =
        [
            i => x[i],
            i => x[Math.Max(0, i - 1)],
            i => x[(2 * i) % cells],
            _ => x[random.Next(cells)],
            _ => 0.5 + random.NextDouble(),
            _ => total,
            i => mixed[i % mixed.Length],
        ];

        var outputs = new List<Expr>();
        for (var formula = 0; formula < 30; formula++)
        {
            Expr[] body = [RandomExpressions.Draw(random, RandomExpressions.Everything, 3)];
            var chosen = RandomExpressions.Symbols.ToDictionary(s => s, _ => operands[random.Next(operands.Length)]);
            outputs.AddRange(x.Select((_, i) => body.Rewrite(e => chosen.GetValueOrDefault(e)?.Invoke(i))[0]));
        }

        Expr[] all = [.. outputs];
        random.Shuffle(all.AsSpan(0, 3 * cells));
        var results = layout.Take(all.Length);
        var program = new LaneProgram(layout, results.Set(all));
        Assert.True(program.IsRolled);

        var buffer = layout.CreateBuffer();
        double[] inputs = [.. Enumerable.Range(0, buffer.Lanes * cells).Select(_ => 0.5 + random.NextDouble())];
        var found = new double[buffer.Lanes * all.Length];
        buffer.Load(0, inputs, cells, buffer.Lanes);
        program.Run(buffer);
        buffer.Store(results.First, found, all.Length, buffer.Lanes, all.Length);
        var expected = inputs.Chunk(cells).SelectMany(point => all.Evaluate(slot => point[(int)slot.Value]));

        var pairs = expected.Zip(found).Where(pair => Math.Abs(pair.First) < 1e4).ToList();
        Assert.True(pairs.Count > found.Length / 2);
        Assert.All(pairs, pair => Assert.Equal(pair.First, pair.Second, 1e-7));
    }

    /// <summary>Each group's first cell has another formula, and the groups' lengths meet every alignment.</summary>
    [Theory]
    [InlineData(64)]
    [InlineData(512)]
    public void Runs_of_any_length_leave_their_neighbours_right(int bits)
    {
        var layout = new LaneLayout(LaneWidth.Of(bits)) { LongProgram = 0 };
        var cells = Enumerable
            .Range(1, 20)
            .Append(70)
            .Append(70)
            .SelectMany((n, group) => Enumerable.Range(0, n).Select(i => (group, i)))
            .ToList();
        var x = layout.Take(cells.Count);
        Expr[] values =
        [
            .. cells.Select(
                (cell, at) => cell.i == 0 ? -x[at] : ((cell.group + 2) * x[at - 1]) + (x[at] / (cell.i + 2))
            ),
        ];
        var results = layout.Take(cells.Count);
        var program = new LaneProgram(layout, results.Set(values));
        Assert.True(program.IsRolled);

        var buffer = layout.CreateBuffer();
        buffer.Load(x.First, [.. cells.Select((_, at) => at + 1.0)], cells.Count, 1);
        program.Run(buffer);
        var expected = values.Evaluate(slot => slot.Value + 1);
        Assert.All(expected.Index(), value => Assert.Equal(value.Item, buffer[results.First + value.Index, 0], 1e-9));
    }

    [Theory]
    [InlineData(64)]
    [InlineData(256)]
    public void Every_assignment_sees_the_slots_as_they_were(int bits)
    {
        const int Cells = 203;
        var layout = new LaneLayout(LaneWidth.Of(bits)) { LongProgram = 0 };
        var (ring, sums) = (layout.Take(Cells), layout.Take(Cells));
        var program = new LaneProgram(
            layout,
            [
                .. ring.Set(Enumerable.Range(0, Cells).Select(i => ring[(i + 1) % Cells])),
                .. sums.Set(sums.All().Zip(ring.All(), (sum, value) => sum + (2 * value))),
            ],
            ring[0] < 1
        );
        Assert.True(program.IsRolled);
        var buffer = layout.CreateBuffer();
        for (var i = 0; i < Cells; i++)
        {
            buffer.Fill(ring.First + i, i);
        }

        Assert.Equal([(1u << buffer.Lanes) - 1, 0u], [program.Run(buffer), program.Run(buffer)]);
        for (var i = 0; i < Cells; i++)
        {
            Assert.Equal((i + 2) % Cells, buffer[ring.First + i, 0]);
            Assert.Equal(2 * (i + ((i + 1) % Cells)), buffer[sums.First + i, 0]);
        }
    }
}
