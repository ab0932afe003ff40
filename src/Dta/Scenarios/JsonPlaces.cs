using System.Text;
using System.Text.Json;

namespace Dta;

/// <summary>
/// Finds the line of a path such as <c>cells[3].maxFlow</c>. It reads the text only when a fault asks.
/// </summary>
internal sealed class JsonPlaces(string json, string source)
{
    private Dictionary<string, int>? lines;

    public string Of(string path)
    {
        lines ??= Index(Encoding.UTF8.GetBytes(json));
        for (var end = path.Length; end > 0; end = path.LastIndexOfAny(['.', '['], end - 1))
        {
            if (lines.TryGetValue(path[..end], out var line))
            {
                return $"{source}, line {line}, {path}";
            }
        }

        return $"{source}, {path}";
    }

    private static Dictionary<string, int> Index(byte[] bytes)
    {
        var lines = new Dictionary<string, int>();
        var reader = new Utf8JsonReader(bytes);
        var (line, counted) = (1, 0);
        reader.Read();
        Visit(ref reader, "");
        return lines;

        void Visit(ref Utf8JsonReader reader, string path)
        {
            line += bytes.AsSpan(counted..(int)reader.TokenStartIndex).Count((byte)'\n');
            counted = (int)reader.TokenStartIndex;
            lines[path] = line;
            if (reader.TokenType == JsonTokenType.StartArray)
            {
                for (var index = 0; reader.Read() && reader.TokenType != JsonTokenType.EndArray; index++)
                {
                    Visit(ref reader, $"{path}[{index}]");
                }
            }
            else if (reader.TokenType == JsonTokenType.StartObject)
            {
                while (reader.Read() && reader.TokenType != JsonTokenType.EndObject)
                {
                    var name = Encoding.UTF8.GetString(reader.ValueSpan);
                    reader.Read();
                    Visit(ref reader, path.Length == 0 ? name : $"{path}.{name}");
                }
            }
        }
    }
}
