namespace HepBayes.Language;

/// <summary>A state's value at the start, which the language spells <c>S(0)</c> and results <c>init_S</c>.</summary>
internal sealed record InitialCondition(string State)
{
    private const string NameSuffix = "(0)";
    private const string OutputPrefix = "init_";

    public string Name => State + NameSuffix;

    public string OutputName => OutputPrefix + State;

    /// <summary>Null unless the name has the form <c>S(0)</c>.</summary>
    public static InitialCondition? FromName(string name) =>
        name.EndsWith(NameSuffix, StringComparison.Ordinal) ? new(name[..^NameSuffix.Length]) : null;

    /// <summary>Null unless the name has the form <c>init_S</c>, which a user's own parameter may have too.</summary>
    public static InitialCondition? FromOutputName(string name) =>
        name.StartsWith(OutputPrefix, StringComparison.Ordinal) ? new(name[OutputPrefix.Length..]) : null;
}
