using System.Text;
using Microsoft.AspNetCore.Authentication.OpenIdConnect;
using Microsoft.AspNetCore.WebUtilities;

namespace Portal.Auth.Oidc;

/// <summary>The client's secret is written into a form. This moves it into a header where the provider wants it there.</summary>
internal sealed class ClientSecretHandler(OpenIdConnectOptions options) : DelegatingHandler(new HttpClientHandler())
{
    private const string InHeader = "client_secret_basic";
    private const string InForm = "client_secret_post";

    protected override async Task<HttpResponseMessage> SendAsync(
        HttpRequestMessage request,
        CancellationToken cancellationToken
    )
    {
        if (
            request.Content is FormUrlEncodedContent content
            && !string.IsNullOrEmpty(options.ClientSecret)
            && await TakesHeaderAsync(request.RequestUri!, cancellationToken)
        )
        {
            var fields = QueryHelpers.ParseQuery(await content.ReadAsStringAsync(cancellationToken));
            var others = fields.Where(field => field.Key is not ("client_id" or "client_secret"));
            request.Content = new FormUrlEncodedContent(
                others.Select(field => KeyValuePair.Create(field.Key, $"{field.Value}"))
            );
            var client = $"{Uri.EscapeDataString(options.ClientId!)}:{Uri.EscapeDataString(options.ClientSecret)}";
            request.Headers.Authorization = new("Basic", Convert.ToBase64String(Encoding.UTF8.GetBytes(client)));
        }

        return await base.SendAsync(request, cancellationToken);
    }

    /// <summary>Where it offers both, a sign-in uses the form and an introspection the header. Where it says nothing, the standard means the header.</summary>
    private async Task<bool> TakesHeaderAsync(Uri endpoint, CancellationToken cancellation)
    {
        var metadata = await options.ConfigurationManager!.GetConfigurationAsync(cancellation);
        var offered = metadata.TokenEndpointAuthMethodsSupported;
        if (endpoint == new Uri(metadata.TokenEndpoint))
            return !offered.Contains(InForm);

        offered = metadata.IntrospectionEndpointAuthMethodsSupported is { Count: > 0 } own ? own : offered;
        return offered.Contains(InHeader) || !offered.Contains(InForm);
    }
}
