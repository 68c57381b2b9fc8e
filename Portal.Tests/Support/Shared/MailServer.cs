using System.Text.Json;

namespace Portal.Testing;

internal sealed record Mail(string From, string[] To, string? User, string Text);

/// <summary>
/// An SMTP server on loopback. It knows the user <c>portal</c> by the password <c>secret</c>, and has no mailbox named
/// <c>nobody</c>.
/// </summary>
internal sealed class MailServer(NodeService service) : IDisposable
{
    private const string Script = """
        const { SMTPServer } = require('smtp-server');
        const [key, cert] = process.argv.slice(1).map(file => require('node:fs').readFileSync(file));
        const server = new SMTPServer({
          ...(key && { secure: true, key, cert }),
          authOptional: true, allowInsecureAuth: true, disabledCommands: ['STARTTLS'], disableReverseLookup: true,
          onAuth: (auth, _, done) =>
            auth.password === 'secret' ? done(null, { user: auth.username }) : done(new Error('Wrong password')),
          onRcptTo: (to, _, done) => done(to.address.startsWith('nobody@')
            ? Object.assign(new Error('No such mailbox'), { responseCode: 550 })
            : null),
          onData: async (stream, { envelope, user }, done) => {
            const text = await require('node:stream/consumers').text(stream);
            console.log(JSON.stringify({
              from: envelope.mailFrom.address, to: envelope.rcptTo.map(to => to.address), user: user || null, text
            }));
            done();
          },
        });
        server.on('error', () => {});
        server.listen(0, '127.0.0.1', () => console.log(String(server.server.address().port)));
        """;

    public string[] Settings =>
        ["--Portal:Mail:Host=127.0.0.1", $"--Portal:Mail:Port={service.Port}", "--Portal:Mail:From=portal@example.com"];

    public IReadOnlyList<Mail> Received =>
        [.. service.Lines.Select(line => JsonSerializer.Deserialize<Mail>(line, JsonSerializerOptions.Web)!)];

    /// <param name="tlsFiles">A key and its certificate, to speak TLS.</param>
    public static async Task<MailServer> StartAsync(params string[] tlsFiles) =>
        new(await NodeService.StartAsync(Script, tlsFiles));

    public void Dispose() => service.Dispose();
}
