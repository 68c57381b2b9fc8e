using Microsoft.Playwright;

namespace Portal.E2E.Support;

/// <summary>A page's connection whose answers can be held back, as a slow network does.</summary>
internal sealed class HeldCircuit
{
    private readonly Lock _lock = new();
    private List<Action>? _held;

    /// <summary>Call it before the page loads.</summary>
    public static async Task<HeldCircuit> OpenAsync(IPage page)
    {
        var circuit = new HeldCircuit();
        await page.RouteWebSocketAsync(url => url.Contains("/_blazor", StringComparison.Ordinal), browser =>
            browser.ConnectToServer().OnMessage(frame => circuit.Pass(frame.Binary is { } bytes ? () => browser.Send(bytes) : () => browser.Send(frame.Text!))));
        return circuit;
    }

    public void Hold()
    {
        lock (_lock) _held = [];
    }

    public void Release()
    {
        lock (_lock)
        {
            _held?.ForEach(send => send());
            _held = null;
        }
    }

    private void Pass(Action send)
    {
        lock (_lock)
        {
            if (_held is null) send();
            else _held.Add(send);
        }
    }
}
