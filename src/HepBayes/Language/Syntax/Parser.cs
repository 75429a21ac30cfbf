using HepBayes.Errors;

namespace HepBayes.Language.Syntax;

/// <summary>Turns a file's text into statements, joining continued lines and going on after a bad one.</summary>
internal static class Parser
{
    public static string[] Lines(string text) =>
        text.Split(["\r\n", "\n", "\r", "\u2028", "\u0085"], StringSplitOptions.None);

    public static List<Statement> Parse(SourceFile file, ProblemList problems)
    {
        var statements = new List<Statement>();
        var lines = Lines(file.Text);
        var at = 0;
        while (at < lines.Length)
        {
            var first = at++;
            if (problems.Try(() => Join(lines, first, ref at, file.Name)) is not { } tokens)
            {
                statements.AddRange(Salvage(lines[first], new(file.Name, first + 1)));
            }
            else if (tokens.Count > 0)
            {
                var statement = problems.Try(new StatementParser(new(tokens)).Read);
                statements.AddRange(
                    statement is null
                        ? Salvage(lines[first], tokens[0].Place)
                        : [statement with { Source = file, Lines = (first + 1, at - first) }]
                );
            }
        }

        return statements;
    }

    /// <summary>
    /// Reads text from the command line, with <paramref name="setting"/> standing for the file in messages.
    /// </summary>
    public static T ParseOption<T>(string text, Setting setting, string example, Func<TokenStream, T> read)
    {
        var tokens = Lexer.Read(text, setting.ToString(), 0);
        var stream =
            tokens.Count > 0
                ? new TokenStream(tokens) { Example = example }
                : throw new InputException(
                    ErrorCode.BadSyntax,
                    setting.Place,
                    "The value is empty.",
                    $"For example: {example}"
                );
        var result = read(stream);
        stream.ExpectEnd();
        return result;
    }

    /// <summary>
    /// The tokens of the statement that begins on a line. Moves <paramref name="next"/> past the lines that continue
    /// it.
    /// </summary>
    private static List<Token> Join(string[] lines, int first, ref int next, string file)
    {
        var (tokens, open) = (new List<Token>(), new Stack<Token>());
        for (var at = first; ; at++)
        {
            var line = at < lines.Length ? Lexer.Read(lines[at], file, at + 1) : null;
            if (line is null || (at > first && BeginsStatement(line)))
            {
                next = at;
                return open.TryPeek(out var bracket)
                    ? throw new InputException(
                        ErrorCode.BadSyntax,
                        bracket.Place,
                        "This bracket is never closed.",
                        $"Add the missing '{(bracket.Is("(") ? ')' : ']')}'."
                    )
                    : tokens;
            }

            foreach (var token in line)
            {
                tokens.Add(token);
                if (token.Opens)
                {
                    open.Push(token);
                }
                else if (token.Closes)
                {
                    open.TryPop(out _);
                }
            }

            next = at + 1;
            Lexer.RequireFew(tokens);
            if (open.Count == 0 && !EndsInOperator(tokens))
            {
                return tokens;
            }
        }
    }

    private static bool EndsInOperator(List<Token> tokens) =>
        tokens switch
        {
            [.., { Kind: TokenKind.Sign } last] => last.Text is not (")" or "]" or "'"),
            [_, _, .., var before, { Kind: TokenKind.Name, Text: "and" or "or" }] => before.Kind != TokenKind.Sign
                || before.Closes,
            _ => false,
        };

    /// <summary>
    /// Openings that no expression has, so that an unfinished line does not swallow the statements after it.
    /// </summary>
    private static bool BeginsStatement(List<Token> line) =>
        line is [{ Kind: TokenKind.Name } first, var second, ..]
        && line
            is not (
                [{ Text: "over" }, { Kind: TokenKind.Name }, ..]
                or [_, { Text: "over" }, { Kind: TokenKind.Name }, ..]
            )
        && (
            StatementParser.IsAboutAName(new(line))
            || (
                first.Text is not ("and" or "or" or "not")
                && (second.Is(":") || (second.Kind != TokenKind.Sign && second.Text is not ("and" or "or")))
            )
        );

    /// <summary>The names that a line which cannot be read may have meant to declare: its first two words.</summary>
    private static IEnumerable<Statement> Salvage(string line, Place place) =>
        line.Split([' ', '\t', '=', ':', '~', '['], 3, StringSplitOptions.RemoveEmptyEntries)
            .Take(2)
            .Select(word => new BrokenStatement(new(word, place))
            {
                IsAboutGroups = line.TrimStart().Split(' ') is ["group" or "split", [not ('=' or '~'), ..], ..],
            });
}
