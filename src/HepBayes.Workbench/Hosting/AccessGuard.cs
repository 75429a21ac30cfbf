using System.Security.Cryptography;
using System.Text;
using Microsoft.AspNetCore.Http;

namespace HepBayes.Workbench.Hosting;

/// <summary>
/// Lets in only requests that name this server, come from its own pages, and have its token. The token is the query's
/// or the first part of the path, under which pages find their files. It is never a cookie, since a browser sends those
/// to every port of a host.
/// </summary>
internal sealed class AccessGuard
{
    /// <summary>Monaco and plotly.js write styles into the page. Nothing may write a script.</summary>
    private const string Policy =
        "default-src 'none'; script-src 'self'; style-src 'self' 'unsafe-inline'; img-src 'self' data: blob:; "
        + "font-src data:; connect-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

    public string Token { get; } = RandomNumberGenerator.GetHexString(48, lowercase: true);

    public Task Check(HttpContext context, RequestDelegate next)
    {
        var (request, headers) = (context.Request, context.Response.Headers);
        headers.ContentSecurityPolicy = Policy;
        headers.XContentTypeOptions = "nosniff";
        headers.CacheControl = "no-store";
        headers["Referrer-Policy"] = "no-referrer";
        headers["Cross-Origin-Resource-Policy"] = "same-origin";
        headers["Cross-Origin-Opener-Policy"] = "same-origin";

        if (
            request.Host.Host is not ("127.0.0.1" or "localhost")
            || (request.Host.Port ?? 80) != context.Connection.LocalPort
        )
        {
            return Refuse(context, "The workbench answers only to its own address.");
        }

        if (request.Headers.Origin.Count > 0 && request.Headers.Origin != $"http://{request.Host}")
        {
            return Refuse(context, "The workbench answers only to its own pages.");
        }

        if (request.Path.Value?.Split('/', 3) is ["", var first, var rest] && IsToken(first))
        {
            request.Path = new("/" + rest);
        }
        else if (!IsToken(request.Query["token"].ToString()))
        {
            return Refuse(context, "The token is missing or old. Open the whole address that hepbayes serve printed.");
        }

        return next(context);
    }

    private static Task Refuse(HttpContext context, string reason)
    {
        context.Response.StatusCode = StatusCodes.Status403Forbidden;
        context.Response.ContentType = "text/plain; charset=utf-8";
        return context.Response.WriteAsync(reason + "\n");
    }

    private bool IsToken(string given) =>
        CryptographicOperations.FixedTimeEquals(Encoding.UTF8.GetBytes(given), Encoding.UTF8.GetBytes(Token));
}
