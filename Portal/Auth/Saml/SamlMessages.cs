using System.Collections.Specialized;
using System.Web;
using ITfoxtec.Identity.Saml2;
using Portal.Core;
using Portal.Core.Auth;
using SamlRequest = ITfoxtec.Identity.Saml2.Http.HttpRequest;

namespace Portal.Auth.Saml;

/// <summary>Hands a request to the library, which parses, decrypts and checks the signatures.</summary>
internal static class SamlMessages
{
    private const int MaxCauseLength = 300;

    /// <exception cref="CredentialException">The message is malformed, or not signed by the provider.</exception>
    public static async Task<T> ReadSamlAsync<T>(this HttpRequest request, Func<Saml2Binding, SamlRequest, T> unbind)
    {
        try
        {
            var form = new NameValueCollection();
            foreach (
                var (name, value) in request.HasFormContentType ? await request.ReadFormAsync() : FormCollection.Empty
            )
            {
                form[name] = value;
            }

            Saml2Binding binding = HttpMethods.IsPost(request.Method)
                ? new Saml2PostBinding()
                : new Saml2RedirectBinding();
            var query = request.QueryString.Value ?? "";
            return unbind(
                binding,
                new SamlRequest
                {
                    Method = request.Method,
                    QueryString = query,
                    Query = HttpUtility.ParseQueryString(query),
                    Form = form,
                }
            );
        }
        catch (Exception error) when (error is not OperationCanceledException)
        {
            // The library throws many kinds of exception, plain ones too. Their text may quote the message.
            var cause = Wording.OneLine(error.GetBaseException().Message);
            throw new CredentialException(cause[..Math.Min(cause.Length, MaxCauseLength)]);
        }
    }
}
