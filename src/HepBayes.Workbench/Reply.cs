using System.Net;
using System.Text.Json;
using HepBayes.Errors;

namespace HepBayes.Workbench;

/// <summary>An HTTP status with its JSON. That of a failure is a list of <see cref="ShownProblem"/>.</summary>
internal sealed record Reply(int Status, string Json)
{
    public static Reply Ok(object value) => new((int)HttpStatusCode.OK, Wire.Write(value));

    public static Reply Of(Exception error)
    {
        var problems = ShownProblem.AllOf(error);
        var status =
            problems[0].Code == ErrorCode.OutsideFolder.ToString() ? HttpStatusCode.Forbidden
            : problems[0].Code.Length == 0 ? HttpStatusCode.InternalServerError
            : HttpStatusCode.BadRequest;
        return new((int)status, Wire.Write(new { problems }));
    }
}

/// <summary>A problem as a page shows it. A fault of HepBayes has no code.</summary>
internal sealed record ShownProblem(string Code, string Message, string Remedy)
{
    public string? File { get; private init; }

    public int Line { get; private init; }

    public int Column { get; private init; }

    public int Length { get; private init; }

    public static ShownProblem[] AllOf(Exception error) =>
        error switch
        {
            AggregateException several => AllOf(several.InnerExceptions[0]),
            InputException input => [.. input.Problems.Select(Of)],
            JsonException => [new($"{ErrorCode.CannotServe}", "The request cannot be read.", "Check its values.")],
            FileNotFoundException or DirectoryNotFoundException =>
            [
                new($"{ErrorCode.MissingFile}", error.Message, "It may have been moved or deleted."),
            ],
            IOException or UnauthorizedAccessException =>
            [
                new($"{ErrorCode.CannotWrite}", error.Message, "Check the permissions and the free disk space."),
            ],
            OutOfMemoryException =>
            [
                new($"{ErrorCode.OutOfMemory}", "There is not enough memory.", "Use fewer cells, rows or draws."),
            ],
            _ => [new("", $"{error.GetType().Name}: {error.Message}", "This is a bug in HepBayes. Please report it.")],
        };

    private static ShownProblem Of(Problem problem) =>
        new(problem.Id, Labels.In(problem.Message), Labels.In(problem.Remedy))
        {
            File = problem.File?.Replace('\\', '/'),
            Line = problem.Line,
            Column = problem.Column,
            Length = problem.Place?.Length ?? 0,
        };
}
