using Microsoft.AspNetCore.Http;

namespace HepBayes.Workbench.Hosting;

/// <summary>The page, its modules and the browser libraries, all embedded in this assembly.</summary>
internal static class WebFiles
{
    private const string Prefix = "web/";

    private static readonly Dictionary<string, string> Resources = typeof(WebFiles)
        .Assembly.GetManifestResourceNames()
        .Where(name => name.StartsWith(Prefix, StringComparison.Ordinal))
        .ToDictionary(name => name[Prefix.Length..].Replace('\\', '/'));

    public static async Task SendPage(HttpResponse response, string token)
    {
        using var reader = new StreamReader(Open("index.html"));
        response.ContentType = "text/html; charset=utf-8";
        await response.WriteAsync((await reader.ReadToEndAsync()).Replace("{token}", token));
    }

    public static async Task Send(HttpResponse response, string name)
    {
        if (!Resources.ContainsKey(name))
        {
            response.StatusCode = StatusCodes.Status404NotFound;
            return;
        }

        // The token in the address changes with every start, so a kept copy is never stale.
        response.Headers.CacheControl = "private, max-age=86400";
        response.ContentType = Path.GetExtension(name) switch
        {
            ".js" => "text/javascript; charset=utf-8",
            ".css" => "text/css; charset=utf-8",
            ".svg" => "image/svg+xml",
            _ => "text/plain; charset=utf-8",
        };
        await using var content = Open(name);
        await content.CopyToAsync(response.Body);
    }

    private static Stream Open(string name) => typeof(WebFiles).Assembly.GetManifestResourceStream(Resources[name])!;
}
