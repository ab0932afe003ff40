using Dta.Tables;
using YamlDotNet.Core;
using YamlDotNet.Core.Events;

namespace Dta.Import;

/// <summary>
/// A value in a YAML file, which remembers the keys that were asked of it. An alias shares its anchor's entry and is
/// never expanded, so a small file stays small.
/// </summary>
internal sealed class YamlEntry
{
    private const int MostDepth = 20;

    private readonly OrderedDictionary<string, YamlEntry> fields = new(StringComparer.OrdinalIgnoreCase);
    private readonly HashSet<string> asked = new(StringComparer.OrdinalIgnoreCase);
    private List<YamlEntry>? items;

    public long Line { get; private init; }

    /// <summary>Null unless it is a single value that is not blank.</summary>
    public string? Text { get; private init; }

    /// <summary>The entries of a list. Anything else is a list of itself.</summary>
    public IReadOnlyList<YamlEntry> Items => items ?? [this];

    public IEnumerable<(string Key, YamlEntry Value, bool WasAsked)> Fields =>
        fields.Select(entry => (entry.Key, entry.Value, asked.Contains(entry.Key)));

    public bool IsEmpty => Text is null && fields.Count == 0 && items is null or [];

    /// <summary>The first of the keys, joined by <c>|</c>, that has a value.</summary>
    public YamlEntry? this[string keys] =>
        keys.Split('|').FirstOrDefault(key => fields.GetValueOrDefault(key) is { IsEmpty: false }) is { } found
            ? Ask(found)
            : null;

    public static YamlEntry Read(TextFile file)
    {
        try
        {
            var parser = new Parser(new StringReader(file.ReadAll()));
            parser.Consume<StreamStart>();
            var root = parser.TryConsume<DocumentStart>(out _) ? Read(parser, [], 0) : new YamlEntry();
            parser.TryConsume<DocumentEnd>(out _);
            return !parser.TryConsume<DocumentStart>(out var next) || Read(parser, [], 0).IsEmpty
                ? root
                : throw new YamlException(next.Start, next.End, "A second document starts here.");
        }
        catch (Exception error) when (Unpacking.IsDamage(error))
        {
            throw new InputException(
                error is YamlException yaml ? $"{file.Name}, line {yaml.Start.Line}" : file.Name,
                $"It is not valid YAML: {TableReader.Shorten(error.Message, 200)}",
                "Check the colons and quotes there, and indent with spaces.");
        }
    }

    private static YamlEntry Read(IParser parser, Dictionary<AnchorName, YamlEntry> anchors, int depth)
    {
        if (parser.TryConsume<AnchorAlias>(out var alias))
        {
            return anchors.GetValueOrDefault(alias.Value)
                ?? throw new YamlException(alias.Start, alias.End, $"No anchor above is named {alias.Value}.");
        }

        var start = parser.Consume<NodeEvent>();
        var entry = depth > MostDepth
            ? throw new YamlException(start.Start, start.End, $"It is nested deeper than the limit of {MostDepth}.")
            : new YamlEntry
            {
                Line = start.Start.Line,
                Text = start is Scalar { Value: not ("" or "~" or "null") } scalar ? scalar.Value.Trim() : null,
                items = start is SequenceStart ? [] : null,
            };
        while (start is SequenceStart && !parser.TryConsume<SequenceEnd>(out _))
        {
            entry.items!.Add(Read(parser, anchors, depth + 1));
        }

        while (start is MappingStart && !parser.TryConsume<MappingEnd>(out _))
        {
            entry.Add(Read(parser, anchors, depth + 1), Read(parser, anchors, depth + 1));
        }

        if (!start.Anchor.IsEmpty)
        {
            anchors[start.Anchor] = entry;
        }

        return entry;
    }

    private void Add(YamlEntry key, YamlEntry value)
    {
        const int MostMerged = 100;
        if (key.Text != "<<")
        {
            fields[key.Text ?? ""] = value;
            return;
        }

        foreach (var (at, field) in value.Items.SelectMany(merged => merged.fields).Index())
        {
            _ = at < MostMerged
                ? fields.TryAdd(field.Key, field.Value)
                : throw new InvalidDataException($"Line {key.Line} merges more than {MostMerged} keys.");
        }
    }

    private YamlEntry Ask(string key)
    {
        asked.Add(key);
        return fields[key];
    }
}
