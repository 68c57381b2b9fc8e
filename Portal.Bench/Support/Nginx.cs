using Portal.Testing;

namespace Portal.Bench.Support;

/// <summary>The baseline for moving bytes. It serves a folder with sendfile, and takes a PUT into it.</summary>
internal sealed class Nginx(string[] command, int port) : IAsyncDisposable
{
    public string Url => $"http://127.0.0.1:{port}/";

    public static async Task<Nginx> StartAsync(string folder)
    {
        var port = Ports.Reserve();

        // It logs to a file. As a daemon it would otherwise keep stderr open, whose end the tool waits for.
        string[] command = [Requires.Program("nginx"), "-p", folder, "-c", "nginx.conf", "-e", "nginx.log"];
        var temporaryFolders = string.Concat(
            "client_body proxy fastcgi uwsgi scgi".Split(' ').Select(kind => $"{kind}_temp_path temp; ")
        );
        await File.WriteAllTextAsync(
            Path.Combine(folder, "nginx.conf"),
            $$"""
            {{(Environment.IsPrivilegedProcess ? "user root;" : "")}}
            pid nginx.pid;
            error_log nginx.log error;
            events {}
            http {
              access_log off; sendfile on; client_max_body_size 0; {{temporaryFolders}}
              server { listen 127.0.0.1:{{port}}; root .; dav_methods PUT; }
            }
            """
        );
        await Tool.RunAsync(command);
        return new Nginx(command, port);
    }

    public async ValueTask DisposeAsync() => await Tool.RunAsync([.. command, "-s", "stop"]);
}
