namespace HepBayes.Statistics;

/// <summary>The layout of chains cut in halves. A chain of odd length loses its middle draw.</summary>
internal readonly struct SplitChains
{
    private readonly int wholeLength;

    public SplitChains(int draws, int chains)
    {
        ArgumentOutOfRangeException.ThrowIfLessThan(chains, 1);
        ArgumentOutOfRangeException.ThrowIfNotEqual(draws % chains, 0);
        wholeLength = draws / chains;
        Count = 2 * chains;
    }

    public int Count { get; }

    public int Length => wholeLength / 2;

    public int Total => Count * Length;

    /// <summary>Where a draw lies among the halves, or -1 if it is left out.</summary>
    public int PlaceOf(int draw)
    {
        if ((wholeLength & 1) == 0)
        {
            return draw;
        }

        var (chain, step) = Math.DivRem(draw, wholeLength);
        return step == Length ? -1 : draw - chain - (step > Length ? 1 : 0);
    }

    public void Copy(ReadOnlySpan<double> values, Span<double> halves)
    {
        for (var chain = 0; chain < Count / 2; chain++)
        {
            var whole = values.Slice(chain * wholeLength, wholeLength);
            whole[..Length].CopyTo(halves[(2 * chain * Length)..]);
            whole[^Length..].CopyTo(halves[(((2 * chain) + 1) * Length)..]);
        }
    }
}
