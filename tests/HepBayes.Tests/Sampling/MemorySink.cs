using HepBayes.Sampling;

namespace HepBayes.Tests.Sampling;

/// <summary>Keeps every checkpoint that it is offered.</summary>
internal sealed class MemorySink : ICheckpointSink
{
    public List<byte[]> Saved { get; } = [];

    public bool HadLast { get; private set; }

    public void Offer(Action<Stream> write, bool isLast)
    {
        Assert.False(HadLast);
        using var stream = new MemoryStream();
        write(stream);
        Saved.Add(stream.ToArray());
        HadLast = isLast;
    }
}
