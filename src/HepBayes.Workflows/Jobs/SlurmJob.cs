namespace HepBayes.Workflows.Jobs;

/// <summary>A job that sbatch has accepted.</summary>
/// <param name="Cluster">
/// Null unless sbatch named one, as it does when the job went to another than the local one.
/// </param>
internal sealed record SlurmJob(string Id, string? Cluster)
{
    /// <summary>What points squeue and scancel to the job's cluster.</summary>
    public string[] ClusterOptions => Cluster is null ? [] : [$"--clusters={Cluster}"];

    /// <summary>Reads ID or ID;CLUSTER, as <c>sbatch --parsable</c> prints them. Null for anything else.</summary>
    public static SlurmJob? Parse(string text) =>
        text.Trim().Split(';') switch
        {
            [var id] when IsId(id) => new(id, null),
            [var id, var cluster] when IsId(id) => new(id, cluster.Length > 0 ? cluster : null),
            _ => null,
        };

    public override string ToString() => Cluster is null ? Id : $"{Id};{Cluster}";

    private static bool IsId(string text) => text.Length > 0 && text.All(char.IsAsciiDigit);
}
