using System.Text.Json;

namespace Dta.Market.Grains;

/// <summary>A job's history, and its method's state.</summary>
internal sealed record SolveCheckpoint(RunProgress[] History, byte[] State)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <summary>States are memory images, so only the build that wrote them may read them.</summary>
    private static readonly byte[] Build = typeof(Core.Scenario).Module.ModuleVersionId.ToByteArray();

    /// <summary>Null if it is damaged or another build wrote it. Starting again then costs only time.</summary>
    public static SolveCheckpoint? Read(byte[]? bytes)
    {
        if (Checkpoint.Open(Build, bytes) is not { } content)
        {
            return null;
        }

        var reader = new Utf8JsonReader(content);
        var history = JsonSerializer.Deserialize<RunProgress[]>(ref reader, Json)!;
        return new(history, content[(int)reader.BytesConsumed..]);
    }

    public byte[] ToBytes() =>
        Checkpoint.Seal(Build, [.. JsonSerializer.SerializeToUtf8Bytes(History, Json), .. State]);
}
