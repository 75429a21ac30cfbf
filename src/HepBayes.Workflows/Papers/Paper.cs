using System.Text.Json;
using System.Text.Json.Serialization;
using HepBayes.Errors;

namespace HepBayes.Workflows.Papers;

/// <summary>One figure of a paper, and how to compute it.</summary>
/// <param name="Computed">
/// An expression in the model language, in which <c>{task|key}</c> stands for a <see cref="TaskFigure"/>. With the key
/// <c>*</c> the expression is summed over all the task's figures.
/// </param>
/// <param name="Published">
/// As printed, since its last digit sets what agreement means. Null for a figure that the paper does not print.
/// </param>
/// <param name="Why">The key of the paper's reason, should the two differ.</param>
internal sealed record Claim(string What, string Computed, string? Published = null, string? Why = null);

/// <summary>A paper's published figures, as data. Nothing here holds a computed result.</summary>
/// <param name="Files">Small studies and tables that the tasks need, by name.</param>
internal sealed record Paper(
    string Citation,
    Dictionary<string, PaperTask> Tasks,
    Dictionary<string, string> Reasons,
    IReadOnlyList<Claim> Claims,
    Dictionary<string, string>? Files = null
)
{
    private const string Folder = "papers/";

    /// <summary>A paper goes by the name of its study.</summary>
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
        return JsonSerializer.Deserialize(stream, PaperJson.Default.Paper)!;
    }
}

[JsonSourceGenerationOptions(
    PropertyNamingPolicy = JsonKnownNamingPolicy.SnakeCaseLower,
    UseStringEnumConverter = true,
    RespectRequiredConstructorParameters = true,
    UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow
)]
[JsonSerializable(typeof(Paper))]
internal sealed partial class PaperJson : JsonSerializerContext;
