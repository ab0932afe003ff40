namespace Dta.Market.Contracts;

/// <summary>Why a request was refused. The values are HTTP status codes.</summary>
internal enum Refusal
{
    Invalid = 400,
    Unauthenticated = 401,
    Forbidden = 403,
    NotFound = 404,
    Conflict = 409,
    TooLarge = 413,
    TooFrequent = 429,
    Unavailable = 503,
}

/// <summary>A request was not carried out. The message is meant for whoever sent it.</summary>
[GenerateSerializer]
internal sealed class RefusedException(Refusal refusal, string message, Exception? cause = null)
    : Exception(message, cause)
{
    [Id(0)]
    public Refusal Refusal { get; } = refusal;

    /// <summary>Messages by the field that they are about.</summary>
    [Id(1)]
    public Dictionary<string, string[]>? Errors { get; init; }

    public static RefusedException Field(string field, string message, Refusal refusal = Refusal.Invalid) =>
        new(refusal, message) { Errors = new() { [field] = [message] } };

    public static RefusedException NotFound(string thing) => new(Refusal.NotFound, $"There is no such {thing}.");
}
