using System.Text.Json;
using HepBayes.Workbench.Tables;

namespace HepBayes.Workbench.Previews;

internal sealed record Question(int Id, string Kind, string Json);

internal sealed record Answer(int Id, Reply Reply);

/// <summary>Answers the questions on its standard input, a line each and side by side, until that ends.</summary>
internal static class PreviewWorker
{
    public static void Run()
    {
        var output = TextWriter.Synchronized(new StreamWriter(Console.OpenStandardOutput()) { AutoFlush = true });
        using var input = new StreamReader(Console.OpenStandardInput());
        var studies = new TypedStudies();
        _ = Task.Run(WarmUp);
        while (input.ReadLine() is { } line)
        {
            _ = Task.Run(() =>
            {
                var question = Wire.Read<Question>(line);
                output.WriteLine(Wire.Write(new Answer(question.Id, ReplyTo(question, studies))));
            });
        }
    }

    /// <summary>Has the code compiled that a first preview needs, while the page loads its editor.</summary>
    private static void WarmUp()
    {
        var preview = new Preview("seacr", "", 0);
        var study = new TypedStudies().Of(preview);
        Wire.Write(StudyOutline.Of(study));
        Wire.Write(study.Solve(preview));
    }

    private static Reply ReplyTo(Question question, TypedStudies studies)
    {
        try
        {
            return Reply.Ok(
                question.Kind switch
                {
                    "table" => TableImport.Read(Wire.Read<TableQuestion>(question.Json)),
                    "starter" => StarterStudy.For(Wire.Read<StarterQuestion>(question.Json)),
                    var kind => About(kind, Wire.Read<Preview>(question.Json), studies),
                }
            );
        }
        catch (Exception error)
        {
            return Reply.Of(error);
        }
    }

    private static object About(string kind, Preview preview, TypedStudies studies) =>
        kind switch
        {
            "check" => StudyOutline.Of(studies.Of(preview)),
            "solve" => studies.Of(preview).Solve(preview),
            "explain" => Explanation.Of(studies.Of(preview).At(preview.Values)),
            _ => throw new JsonException("There is no such preview."),
        };
}
