using System.Text.Json.Nodes;
using HepBayes.Errors;

namespace HepBayes.Cli.Papers;

/// <summary>One figure of a paper, and how to compute it.</summary>
/// <param name="Computed">
/// An expression in the model language. <c>{name|key|key}</c> stands for a number in the JSON that the named command
/// prints; a key may be a position, counted from the end if negative. With a key of <c>*</c> the expression is summed
/// over all keys there.
/// </param>
/// <param name="Published">
/// As printed, since its last digit sets what agreement means. Null for a figure that the paper does not print.
/// </param>
/// <param name="Why">The reason, should the two differ.</param>
internal sealed record Claim(string What, string Computed, string? Published, string? Why);

/// <summary>A paper's published figures, as data. Nothing here holds a computed result.</summary>
/// <param name="Name">The study that goes with it.</param>
/// <param name="Files">Small studies and tables that the commands need, by name.</param>
/// <param name="Commands">Command lines of hepbayes, by name, in the order in which they must run.</param>
internal sealed record Paper(
    string Name,
    string Citation,
    IReadOnlyDictionary<string, string> Files,
    IReadOnlyList<(string Name, string[] Words)> Commands,
    IReadOnlyList<Claim> Claims
)
{
    private const string Folder = "papers/";

    public static IEnumerable<string> Names =>
        typeof(Paper)
            .Assembly.GetManifestResourceNames()
            .Where(name => name.StartsWith(Folder, StringComparison.Ordinal))
            .Select(name => name[Folder.Length..])
            .Order(StringComparer.Ordinal);

    public static Paper Load(string name)
    {
        using var stream = Names.Contains(name)
            ? typeof(Paper).Assembly.GetManifestResourceStream(Folder + name)!
            : throw new InputException(
                ErrorCode.BadSetting,
                null,
                $"There is no paper '{name}'.",
                Spelling.Suggest(name, Names, $"Name a paper by its study: {string.Join(", ", Names)}.")
            );
        var root = JsonNode.Parse(stream)!;
        return new(
            name,
            (string)root["paper"]!,
            root["files"]?.AsObject().ToDictionary(file => file.Key, file => (string)file.Value!) ?? [],
            [
                .. root["commands"]!
                    .AsObject()
                    .Select(command => (command.Key, command.Value!.AsArray().GetValues<string>().ToArray())),
            ],
            [
                .. root["claims"]!
                    .AsArray()
                    .Select(c => new Claim(
                        (string)c!["what"]!,
                        (string)c["computed"]!,
                        (string?)c["published"],
                        c["why"] is { } why ? (string)root["reasons"]![(string)why!]! : null
                    )),
            ]
        );
    }
}
