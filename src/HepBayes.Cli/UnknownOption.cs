using System.CommandLine;
using System.CommandLine.Parsing;
using HepBayes.Errors;

namespace HepBayes.Cli;

/// <summary>
/// The parser takes a misspelt option for an argument, and then blames the word after it. This finds the option.
/// </summary>
internal static class UnknownOption
{
    /// <summary>
    /// Null if there is none. A file that exists, and any word after "--", is an argument whatever it looks like.
    /// </summary>
    public static Problem? In(ParseResult parsed, string[] arguments)
    {
        var result = parsed.CommandResult;
        var taken = result
            .Children.OfType<ArgumentResult>()
            .SelectMany(argument => argument.Tokens)
            .Select(token => token.Value);
        var strays = taken.Concat(parsed.UnmatchedTokens).ToHashSet();
        var word = arguments
            .TakeWhile(word => word != "--")
            .FirstOrDefault(word => strays.Contains(word) && LooksLikeOption(word));
        if (word is null || parsed.Action is System.CommandLine.Help.HelpAction)
        {
            return null;
        }

        var name = word.Split('=')[0];
        var command = result.Command is RootCommand ? "hepbayes" : $"hepbayes {result.Command.Name}";
        var known = result.Command.Options.Select(option => option.Name).Append("--help");
        return new(
            ErrorCode.BadSetting,
            null,
            $"{command} has no option '{name}'.",
            Spelling.Suggest(name, known, $"See {command} --help.")
        );
    }

    private static bool LooksLikeOption(string word) =>
        word.StartsWith('-') && word.TrimStart('-') is [var first, ..] && char.IsLetter(first) && !Path.Exists(word);
}
