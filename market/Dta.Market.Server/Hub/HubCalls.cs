using System.Security.Claims;
using System.Text.Json;
using Microsoft.AspNetCore.Http.Json;
using Microsoft.Extensions.Options;

namespace Dta.Market.Server;

/// <summary>Gives a hub call the checks and the answers that the HTTP pipeline gives a request.</summary>
internal sealed class HubCalls(
    Limits limits, Revocations revocations, MarketMetrics metrics, IOptions<JsonOptions> json, ILogger<HubCalls> logger)
{
    public T Read<T>(JsonElement argument)
    {
        try
        {
            return argument.Deserialize<T>(json.Value.SerializerOptions) ?? throw new JsonException();
        }
        catch (JsonException error)
        {
            throw new BadHttpRequestException(error.Message, error);
        }
    }

    public async Task<T> AnswerAsync<T>(ClaimsPrincipal user, Func<Task<T>> call, Func<Problem, T> refuse)
    {
        try
        {
            limits.CountRequest(user.AccountId());
            return await revocations.IsCurrentAsync(user)
                ? await call()
                : throw new RefusedException(Refusal.Unauthenticated, "This session has ended. Sign in again.");
        }
        catch (Exception error)
        {
            var problem = Problems.Describe(error, logger);
            metrics.Refused(problem.Status);
            return refuse(problem);
        }
    }
}
