using System.Text.Json;

namespace Dta.Market.Grains;

/// <summary>A job's history, and the state of its master or coordinator followed by that of each region.</summary>
internal sealed record SolveCheckpoint(RunProgress[] History, byte[][] States)
{
    private static readonly JsonSerializerOptions Json = new()
    {
        NumberHandling = System.Text.Json.Serialization.JsonNumberHandling.AllowNamedFloatingPointLiterals,
    };

    /// <summary>States are memory images, so only the build that wrote them may read them.</summary>
    private static readonly string Format = $"dta-checkpoint/1 {typeof(Core.Scenario).Module.ModuleVersionId}";

    /// <summary>Null if another build wrote it. Starting again then costs only time.</summary>
    public static SolveCheckpoint? Read(byte[]? bytes)
    {
        using var reader = new BinaryReader(new MemoryStream(bytes ?? []));
        if (bytes is null || reader.ReadString() != Format)
        {
            return null;
        }

        var history = JsonSerializer.Deserialize<RunProgress[]>(reader.ReadString(), Json)!;
        return new(
            history, [.. Enumerable.Range(0, reader.ReadInt32()).Select(_ => reader.ReadBytes(reader.ReadInt32()))]);
    }

    public byte[] ToBytes()
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        writer.Write(Format);
        writer.Write(JsonSerializer.Serialize(History, Json));
        writer.Write(States.Length);
        foreach (var state in States)
        {
            writer.Write(state.Length);
            writer.Write(state);
        }

        return stream.ToArray();
    }
}
