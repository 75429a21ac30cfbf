using System.Text.RegularExpressions;
using HepBayes.Analysis.Thresholds;
using HepBayes.Inference;
using HepBayes.Language;

namespace HepBayes.Tests.Language;

/// <summary>
/// Mutates real studies word by word. Whatever comes out must load and work, or be refused with a coded error.
/// </summary>
public partial class LanguageFuzzTests
{
    private static readonly string[] Odd =
    [
        "[",
        "]",
        "[]",
        "[age]",
        "[age = 0]",
        "[age < 5]",
        "[from age]",
        " over age",
        "",
        "\n",
        "(",
        ")",
        ",",
        "\"",
        "'",
        "~",
        "=",
        "->",
        ":",
        "#",
        "0",
        "-1",
        "1e308",
        "inf",
        "t",
        "R0",
        "(0)",
        "lag(",
        "total(",
        "new(",
        "cumulative(",
        "if(",
        "^",
        "/",
        "<",
        " in ",
        " and ",
        "use ",
        "set ",
        "let ",
        "param ",
        "state ",
        "report ",
        "require ",
        "disease_free ",
        "\0",
        "\uD800",
        "２０１５年",
        "2015-13",
        "0/0",
    ];

    private static int Rounds =>
        int.TryParse(Environment.GetEnvironmentVariable("HEPBAYES_FUZZ_ROUNDS"), out var rounds) ? rounds : 1500;

    [Theory]
    [InlineData("examples/sir.hb", "sir.csv", "examples/sir.csv")]
    [InlineData("src/models/incubation-delay.hb", "", "data/china-hbv.csv")]
    [InlineData("priors/gansu-hbv.hb", "../data/gansu-hbv.csv", "data/gansu-hbv.csv")]
    [InlineData("examples/age-groups.hb", "", "examples/age-groups-people.csv")]
    public void No_mutation_crashes(string file, string reference, string table)
    {
        using var scratch = new Scratch();
        scratch.Write("d.csv", File.ReadAllBytes(Repository.Path(table)));
        foreach (var input in Directory.GetFiles(Repository.Path("examples"), "age-groups-*"))
        {
            scratch.Write(Path.GetFileName(input), File.ReadAllBytes(input));
        }

        var original = Regex.Replace(
            File.ReadAllText(Repository.Path(file)).Replace($"\"{reference}\"", "\"d.csv\""),
            "#.*",
            ""
        );
        var (words, random) = (Words().Matches(original).Select(match => match.Value).ToArray(), new Random(1));
        var (loaded, refused) = (0, 0);
        for (var round = 0; round < Rounds; round++)
        {
            var text = Mutated(words, random);
            try
            {
                var study = StudyLoader.Load(SourceFile.FromText(text, scratch.Path("m.hb")));
                if (loaded++ % 12 == 0)
                {
                    Use(study, random);
                }
            }
            catch (InputException error)
            {
                Assert.All(error.Problems, problem => Assert.NotEmpty(problem.Remedy));
                refused++;
            }
            catch (Exception error)
            {
                Assert.Fail($"{error}\n{text}");
            }
        }

        Assert.True(loaded > Rounds / 50 && refused > Rounds / 50, $"{loaded} loaded and {refused} were refused.");
    }

    private static string Mutated(string[] words, Random random)
    {
        string[] copy = [.. words];
        for (var edits = random.Next(1, 3); edits > 0; edits--)
        {
            var at = random.Next(copy.Length);
            var alike = Array.FindAll(words, word =>
                char.IsLetter(word[0]) == char.IsLetter(words[at][0])
                && char.IsDigit(word[0]) == char.IsDigit(words[at][0])
            );
            copy[at] = random.Next(4) switch
            {
                0 => Odd[random.Next(Odd.Length)],
                1 => copy[at] + Odd[random.Next(Odd.Length)],
                _ => alike[random.Next(alike.Length)],
            };
        }

        return string.Concat(copy);
    }

    private static void Use(StudyDefinition study, Random random)
    {
        if (study.Priors.Count > 0)
        {
            var (target, point) = (new StudyTarget(study), new double[study.Priors.Count]);
            target.DrawFromPrior(random, point);
            target.CreateEvaluator().Evaluate(point, new double[1], new double[1]);
        }

        _ = R0OverDraws.Of(study, null);
    }

    [GeneratedRegex(@"[\w.]+|\W")]
    private static partial Regex Words();
}
