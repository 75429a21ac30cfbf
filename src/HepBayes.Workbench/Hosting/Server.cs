using System.Net;
using System.Net.Sockets;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Workbench.Files;
using HepBayes.Workbench.Previews;
using HepBayes.Workbench.Runs;
using Microsoft.AspNetCore.Builder;
using Microsoft.AspNetCore.Hosting;
using Microsoft.Extensions.DependencyInjection;

namespace HepBayes.Workbench.Hosting;

/// <summary>Kestrel on the loopback address. No file or environment variable can configure it otherwise.</summary>
internal static class Server
{
    private const int UsualPort = 8642;

    /// <summary>Room for the cookies that carry an edit over from a server that has stopped.</summary>
    private const int MaxHeaderBytes = 256 << 10;

    /// <param name="port">Null for the usual one, or any if that is taken.</param>
    /// <param name="announce">Is told the address, with its token.</param>
    public static async Task Run(int? port, Action<string> announce, Task stop)
    {
        var guard = new AccessGuard();
        using var previews = new PreviewProcess();
        using var explanations = new PreviewProcess();
        var fits = new FitSession();
        var routes = new Routes(guard, previews, explanations, fits);
        await using var app = await TryStart(port ?? UsualPort, guard, routes)
            ?? (port is null ? await TryStart(0, guard, routes) : null)
            ?? throw new InputException(
                ErrorCode.CannotServe,
                null,
                $"Port {port} is in use, or is not open to you.",
                "Choose another with --port, or leave that out."
            );
        announce($"{app.Urls.Single()}/?token={guard.Token}");
        _ = Task.Run(OpenRuns.WarmUp);
        await stop;

        if (await fits.Shutdown() is { } run)
        {
            var path = Path.GetFullPath(run);
            Console.Error.WriteLine(
                PlainText.OneLine($"The fit was stopped. To go on: {Shell.Line("hepbayes", "resume", path)}")
            );
        }

        await app.StopAsync(new CancellationToken(canceled: true));
    }

    private static async Task<WebApplication?> TryStart(int port, AccessGuard guard, Routes routes)
    {
        var builder = WebApplication.CreateEmptyBuilder(new());
        builder
            .WebHost.UseKestrelCore()
            .ConfigureKestrel(kestrel =>
            {
                kestrel.AddServerHeader = false;
                kestrel.Limits.MaxRequestBodySize = Uploads.MaxBytes;
                kestrel.Limits.MaxRequestHeadersTotalSize = MaxHeaderBytes;
                kestrel.Listen(IPAddress.Loopback, port);
            });
        builder.Services.AddRoutingCore();
        var app = builder.Build();
        app.Use(guard.Check);
        app.Use(Replies.ExplainFailures);
        app.UseRouting();
        routes.AddTo(app);
        try
        {
            await app.StartAsync();
            return app;
        }
        catch (Exception error) when (error is IOException or SocketException)
        {
            await app.DisposeAsync();
            return null;
        }
    }
}
