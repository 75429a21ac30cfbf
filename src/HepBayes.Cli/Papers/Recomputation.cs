using System.Globalization;
using System.Text.Json.Nodes;
using System.Text.RegularExpressions;
using HepBayes.Language;

namespace HepBayes.Cli.Papers;

internal sealed record CheckedClaim(Claim Claim, double Computed)
{
    public const string Agrees = "agrees",
        AgreesToRounding = "agrees to rounding",
        Differs = "differs",
        NotPublished = "not published";

    /// <summary>The papers print their inputs to two or three digits, which alone can move a result by about this share.</summary>
    private const double Rounding = 0.01;

    public double? Published => Claim.Published is { } text ? double.Parse(text, CultureInfo.InvariantCulture) : null;

    /// <summary>A figure agrees if the computed one would be printed the same.</summary>
    public string Verdict =>
        Published is not { } published ? NotPublished
        : Math.Abs(Computed - published) <= LastDigit(Claim.Published!) / 2 ? Agrees
        : Math.Abs(Computed - published) <= Rounding * Math.Abs(published) ? AgreesToRounding
        : Differs;

    private static double LastDigit(string printed)
    {
        var parts = printed.Split('e');
        var decimals = parts[0].Split('.') is [_, var fraction] ? fraction.Length : 0;
        return Math.Pow(10, (parts.Length > 1 ? int.Parse(parts[1], CultureInfo.InvariantCulture) : 0) - decimals);
    }
}

/// <summary>Computes a paper's figures by running the same commands that a user would.</summary>
internal static partial class Recomputation
{
    public static List<CheckedClaim> Of(Paper paper)
    {
        var folder = Directory.CreateTempSubdirectory("hepbayes-");
        try
        {
            foreach (var (name, text) in paper.Files)
            {
                File.WriteAllText(Path.Combine(folder.FullName, name), text);
            }

            string InFolder(string word) =>
                paper.Files.ContainsKey(word) || word.EndsWith(".run", StringComparison.Ordinal)
                    ? Path.Combine(folder.FullName, word)
                    : word;
            var results = new JsonObject(
                paper.Commands.Select(command =>
                    KeyValuePair.Create(command.Name, Run([.. command.Words.Select(InFolder), "--json"]))
                )
            );
            return [.. paper.Claims.Select(claim => new CheckedClaim(claim, Evaluate(claim.Computed, results)))];
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static JsonNode? Run(string[] words)
    {
        using StringWriter output = new(),
            error = new();
        return Program.Run(words, new(output, error)) == ExitCode.Done
            ? JsonNode.Parse(output.ToString())
            : throw new InvalidOperationException($"hepbayes {string.Join(' ', words)} failed: {error}");
    }

    private static double Evaluate(string expression, JsonNode results)
    {
        if (Wildcard().Match(expression) is { Success: true } all)
        {
            return Follow(results, all.Groups[1].Value)
                .AsObject()
                .Sum(entry => Evaluate(expression.Replace("|*|", $"|{entry.Key}|", StringComparison.Ordinal), results));
        }

        var filled = Reference()
            .Replace(expression, match => $"({Follow(results, match.Groups[1].Value).ToJsonString()})");
        return StudyLoader
            .Load(SourceFile.FromText($"param value = {filled}", "claim.hb"))
            .Model.Parameters[0]
            .Default.Value;
    }

    private static JsonNode Follow(JsonNode root, string path) =>
        path.Split('|')
            .Aggregate(root, (node, key) =>
                (
                    node is JsonArray array && int.Parse(key, CultureInfo.InvariantCulture) is var at
                        ? array[at < 0 ? array.Count + at : at]
                        : node[key]
                ) ?? throw new InvalidOperationException($"The results have no {path}.")
            );

    [GeneratedRegex(@"\{([^}]*)\}")]
    private static partial Regex Reference();

    [GeneratedRegex(@"\{([^}]*)\|\*\|")]
    private static partial Regex Wildcard();
}
