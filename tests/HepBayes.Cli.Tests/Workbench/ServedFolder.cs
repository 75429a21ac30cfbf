using System.Diagnostics;
using System.Net.Http.Json;
using System.Text.Json.Nodes;

namespace HepBayes.TestSupport;

/// <summary>A running <c>hepbayes serve</c>, on any free port.</summary>
internal sealed class ServedFolder : IDisposable
{
    /// <param name="launcher">The words that start hepbayes.</param>
    public ServedFolder(string[] launcher, string folder)
    {
        string[] arguments = [.. launcher[1..], "serve", folder, "--port", "0", "--no-browser"];
        Process = Process.Start(
            new ProcessStartInfo(launcher[0], arguments) { RedirectStandardOutput = true, RedirectStandardError = true }
        );
        Address = new(Process.StandardOutput.ReadLine() ?? throw new IOException(Process.StandardError.ReadToEnd()));
        Token = Address.Query["?token=".Length..];
        Client = new(new SocketsHttpHandler { UseProxy = false }) { BaseAddress = new(Address, $"/{Token}/") };
    }

    public Process Process { get; }

    /// <summary>As it was printed.</summary>
    public Uri Address { get; }

    public string Token { get; }

    /// <summary>A relative address gets the token, and one that begins with a slash does not.</summary>
    public HttpClient Client { get; }

    /// <summary>The reply, whether of success or of problems.</summary>
    public async Task<JsonNode> Get(string route) => await JsonOf(await Client.GetAsync(route));

    public async Task<JsonNode> Post(string route, object value) =>
        await JsonOf(await Client.PostAsJsonAsync(route, value));

    public async Task<JsonNode> Upload(string path, byte[] content)
    {
        using var request = new HttpRequestMessage(HttpMethod.Post, "api/upload?path=" + Uri.EscapeDataString(path));
        request.Content = new ByteArrayContent(content);
        request.Headers.ExpectContinue = true;
        return await JsonOf(await Client.SendAsync(request));
    }

    /// <summary>Asks for the fit's status until something holds of it, or the fit has ended.</summary>
    public async Task<JsonNode> AwaitFit(Func<JsonNode, bool> holds = null)
    {
        while (true)
        {
            var fit = await Get("api/fit");
            if (holds?.Invoke(fit) == true || (string)fit["stage"] is not ("running" or "stopping"))
            {
                return fit;
            }

            await Task.Delay(10);
        }
    }

    public void Kill()
    {
        Process.Kill(entireProcessTree: true);
        Process.WaitForExit();
    }

    public void Dispose()
    {
        Kill();
        Process.Dispose();
        Client.Dispose();
    }

    private static async Task<JsonNode> JsonOf(HttpResponseMessage response) =>
        JsonNode.Parse(await response.Content.ReadAsStringAsync());
}
