using HepBayes.Errors;
using HepBayes.Language.Syntax;

namespace HepBayes.Language.Passes;

/// <summary>
/// Parses a file and those it uses into one list of statements. A file that is used twice counts once.
/// </summary>
internal sealed class Inclusion(SourceSet sources, ProblemList problems)
{
    private readonly List<Statement> statements = [];
    private readonly HashSet<string> read = [];
    private readonly List<string> open = [];
    private bool incomplete;
    private long bytes;

    public List<Statement> ReadAll()
    {
        Read(sources.Root);

        // Without a used file, every name that it declares would be reported as unknown.
        if (incomplete)
        {
            problems.ThrowIfAny();
        }

        return statements;
    }

    private void Read(SourceFile file)
    {
        if ((bytes += file.Content.Length) > ModelLimits.FileBytes)
        {
            throw new InputException(
                ErrorCode.ModelTooLarge,
                new(file.Name),
                $"With this file the study is larger than the limit of {ModelLimits.FileBytes >> 20} MB.",
                "Check that it is the file you meant."
            );
        }

        read.Add(file.Key);
        open.Add(file.Key);
        foreach (var statement in Parser.Parse(file, problems))
        {
            incomplete |= statement is BrokenStatement { Subject.Text: "use" };
            if (statement is not UseStatement use)
            {
                statements.Add(
                    statements.Count < ModelLimits.Statements
                        ? statement
                        : throw TooMany(statement, ModelLimits.Statements, "statements")
                );
            }
            else if (problems.Try(() => Open(file, use)) is not { } used)
            {
                incomplete = true;
            }
            else if (!read.Contains(used.Key))
            {
                Read(used);
            }
        }

        open.RemoveAt(open.Count - 1);
    }

    private static InputException TooMany(Statement at, int limit, string what) =>
        new(
            ErrorCode.ModelTooLarge,
            at.Place,
            $"The study has more than {limit} {what}.",
            "Make it smaller, or merge its files."
        );

    private SourceFile Open(SourceFile from, UseStatement use)
    {
        if (open.Count > ModelLimits.NestedUse || read.Count >= ModelLimits.Files)
        {
            throw open.Count > ModelLimits.NestedUse
                ? TooMany(use, ModelLimits.NestedUse, "levels of use")
                : TooMany(use, ModelLimits.Files, "files");
        }

        var used = use.IsPath ? from.Beside(use.Subject, ModelLimits.FileBytes) : SourceFile.OpenBuiltIn(use.Subject);
        if (open.Contains(used.Key))
        {
            throw new InputException(
                ErrorCode.Circular,
                use.Place,
                $"'{used.Name}' uses itself, directly or through other files.",
                "Remove this line."
            );
        }

        sources.Link(from, use.Place, used);
        return used;
    }
}
