using System.Text.Json;
using System.Text.Json.Serialization;

namespace Dta.Market.Server;

/// <summary>Refuses a time without an offset, which would silently be read in the server's own time zone.</summary>
internal sealed class TimeWithOffset : JsonConverter<DateTimeOffset>
{
    public override DateTimeOffset Read(ref Utf8JsonReader reader, Type typeToConvert, JsonSerializerOptions options) =>
        reader.TokenType == JsonTokenType.String
        && reader.TryGetDateTimeOffset(out var time)
        && reader.GetDateTime().Kind != DateTimeKind.Unspecified
            ? time
            : throw new JsonException(null, new InputException(
                "time", "This is not a time with an offset.", "Write it as 2026-03-02T08:00:00+01:00."));

    public override void Write(Utf8JsonWriter writer, DateTimeOffset value, JsonSerializerOptions options) =>
        writer.WriteStringValue(value);
}
