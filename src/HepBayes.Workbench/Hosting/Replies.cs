using System.Runtime.InteropServices;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace HepBayes.Workbench.Hosting;

/// <summary>Reads requests and writes replies, as JSON or as arrays of numbers.</summary>
internal static class Replies
{
    public static string Query(this HttpContext context, string name) => context.Request.Query[name].ToString();

    public static async Task<string> BodyText(this HttpContext context)
    {
        using var reader = new StreamReader(context.Request.Body);
        return await reader.ReadToEndAsync();
    }

    public static Task Send(this HttpContext context, Reply reply)
    {
        context.Response.StatusCode = reply.Status;
        context.Response.ContentType = "application/json; charset=utf-8";
        return context.Response.WriteAsync(reply.Json);
    }

    /// <summary>
    /// The length of a JSON head in 8 bytes, the head padded to a multiple of 8, then the arrays as doubles. A page
    /// uses them where they lie.
    /// </summary>
    public static async Task Send(this HttpContext context, Arrays arrays)
    {
        var lengths = arrays.Values.Select(values => values.Length);
        var head = Encoding.UTF8.GetBytes(Wire.Write(new { arrays.Head, lengths }));
        var padding = -head.Length & (sizeof(double) - 1);
        using var bytes = new MemoryStream();
        bytes.Write(BitConverter.GetBytes((long)head.Length));
        bytes.Write(head);
        bytes.Write(new byte[padding]);
        foreach (var values in arrays.Values)
        {
            bytes.Write(MemoryMarshal.AsBytes(values.AsSpan()));
        }

        context.Response.ContentType = "application/octet-stream";
        await context.Response.Body.WriteAsync(bytes.GetBuffer().AsMemory(0, (int)bytes.Length));
    }

    public static async Task ExplainFailures(HttpContext context, RequestDelegate next)
    {
        try
        {
            await next(context);
        }
        catch (Exception error) when (!context.Response.HasStarted && !context.RequestAborted.IsCancellationRequested)
        {
            await context.Send(
                error is BadHttpRequestException { StatusCode: StatusCodes.Status413PayloadTooLarge }
                    ? Reply.Of(Files.Uploads.TooLarge()) with
                    {
                        Status = StatusCodes.Status413PayloadTooLarge,
                    }
                    : Reply.Of(error)
            );
        }
    }
}
