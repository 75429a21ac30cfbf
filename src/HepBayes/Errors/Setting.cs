namespace HepBayes.Errors;

/// <summary>
/// Something that a caller chooses, as a message names it: in backticks, by its name in the library. A front end puts
/// its own name there, such as a flag, with <see cref="Reword"/>.
/// </summary>
internal sealed class Setting
{
    private static readonly List<Setting> Known = [];

    public static readonly Setting Set = new(nameof(Set));
    public static readonly Setting Seed = new(nameof(Seed));
    public static readonly Setting Ess = new(nameof(Ess));
    public static readonly Setting Chains = new(nameof(Chains));
    public static readonly Setting Threads = new(nameof(Threads));
    public static readonly Setting Sampler = new(nameof(Sampler));
    public static readonly Setting MaxTime = new(nameof(MaxTime));
    public static readonly Setting Criterion = new(nameof(Criterion));
    public static readonly Setting End = new(nameof(End));
    public static readonly Setting Every = new(nameof(Every));
    public static readonly Setting Expressions = new(nameof(Expressions));
    public static readonly Setting Scenarios = new(nameof(Scenarios));
    public static readonly Setting CasesBefore = new(nameof(CasesBefore));
    public static readonly Setting Cost = new(nameof(Cost));
    public static readonly Setting Effect = new(nameof(Effect));
    public static readonly Setting From = new(nameof(From));
    public static readonly Setting Solve = new(nameof(Solve));
    public static readonly Setting Target = new(nameof(Target));
    public static readonly Setting Difference = new(nameof(Difference));
    public static readonly Setting Vary = new(nameof(Vary));
    public static readonly Setting Sweep = new(nameof(Sweep));
    public static readonly Setting Parameters = new(nameof(Parameters));
    public static readonly Setting Ranges = new(nameof(Ranges));
    public static readonly Setting FromPriors = new(nameof(FromPriors));
    public static readonly Setting Samples = new(nameof(Samples));
    public static readonly Setting Folder = new(nameof(Folder));
    public static readonly Setting Replace = new(nameof(Replace));
    public static readonly Setting Thin = new(nameof(Thin));
    public static readonly Setting Each = new(nameof(Each));
    public static readonly Setting Slurm = new(nameof(Slurm));
    public static readonly Setting SlurmOptions = new(nameof(SlurmOptions));
    public static readonly Setting SlurmTasks = new(nameof(SlurmTasks));

    private Setting(string name)
    {
        Name = name;
        Known.Add(this);
    }

    public static IReadOnlyList<Setting> All => Known;

    public string Name { get; }

    /// <summary>Where a problem with its value lies.</summary>
    public Place Place => new(ToString());

    /// <summary>Null if the place is in a file.</summary>
    public static Setting? At(Place? place) => Known.Find(setting => setting.ToString() == place?.File);

    /// <summary>A message with a front end's names for the settings.</summary>
    public static string Reword(string text, Func<Setting, string> nameOf) =>
        text.Contains('`')
            ? Known.Aggregate(text, (result, setting) => result.Replace(setting.ToString(), nameOf(setting)))
            : text;

    public override string ToString() => $"`{Name}`";
}
