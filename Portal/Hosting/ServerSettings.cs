using Portal.Core;

namespace Portal.Hosting;

internal static class ServerSettings
{
    /// <summary>
    /// Later sources win: the built-in defaults, the <c>--config</c> file, the environment, the command line.
    /// </summary>
    public static void AddPortalSettings(this ConfigurationManager settings, ServerArguments arguments)
    {
        if (arguments.ConfigFile is { } file)
            AddFile(settings, Path.GetFullPath(file));

        settings.AddEnvironmentVariables().AddCommandLine(arguments.Settings);
        KnownSettings.AcceptSingleEntries(settings);

        var urls = arguments.Urls ?? settings[WebHostDefaults.ServerUrlsKey] ?? ServerArguments.DefaultUrl;
        foreach (var url in urls.Split(';'))
            CheckUrl(url);

        settings[WebHostDefaults.ServerUrlsKey] = urls;
    }

    private static void AddFile(ConfigurationManager settings, string path)
    {
        try
        {
            // A null is left out, so that the default stays.
            var file = new ConfigurationBuilder().AddJsonStream(new MemoryStream(File.ReadAllBytes(path))).Build();
            settings.AddInMemoryCollection(file.AsEnumerable().Where(setting => setting.Value is not null));
        }
        catch (Exception error)
            when (error
                    is IOException
                        or UnauthorizedAccessException
                        or FormatException
                        or System.Text.Json.JsonException
            )
        {
            throw new StartupException(
                $"Cannot read the settings in {path}: {error.Message} Give --config a JSON file.",
                error
            );
        }
    }

    private static void CheckUrl(string url)
    {
        try
        {
            // Kestrel reads a port that is not a number as part of the host, and then listens on every address.
            var address = BindingAddress.Parse(url);
            var strayColon = address.Host.Contains(':') && !address.Host.EndsWith(']') && !address.IsUnixPipe;
            if (
                address is { Scheme: "http" or "https", PathBase: "", Port: >= 0 and <= ushort.MaxValue }
                && !strayColon
            )
            {
                return;
            }
        }
        catch (FormatException)
        {
            // Reported below, with the remedy.
        }

        throw new StartupException(
            $"Cannot listen on \"{url}\". Give --urls an address such as {ServerArguments.DefaultUrl}."
        );
    }
}
