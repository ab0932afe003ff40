using System.Text.Json;
using System.Text.Json.Nodes;
using System.Text.Json.Serialization;

namespace Dta;

/// <summary>
/// What a server is asked to solve. In JSON it is one object: the public properties of <see cref="SolveOptions"/> in
/// camel case, with <c>timeLimitSeconds</c> for the time limit, and <c>summaryOnly</c>.
/// </summary>
internal sealed record SolveOrder(SolveOptions Options, bool SummaryOnly = false, bool IsEquilibrium = false)
{
    private const string Equilibrium = "equilibrium";

    private static readonly JsonSerializerOptions Json = new()
    {
        PropertyNamingPolicy = JsonNamingPolicy.CamelCase,
        DefaultIgnoreCondition = JsonIgnoreCondition.WhenWritingDefault,
        UnmappedMemberHandling = JsonUnmappedMemberHandling.Disallow,
        Converters = { new JsonStringEnumConverter(JsonNamingPolicy.KebabCaseLower, allowIntegerValues: false) },
    };

    public string Method => IsEquilibrium ? Equilibrium : Words.Of(Options.Method);

    /// <summary>Reads and checks the fields; a null one counts as left out. Faults are placed by field name.</summary>
    public static SolveOrder Read(JsonObject fields)
    {
        var (faults, known, order) = (new FaultList(), new JsonObject(), new SolveOrder(new SolveOptions()));
        double? seconds = null;
        foreach (var (name, value) in fields.Where(field => field.Value is not null))
        {
            try
            {
                switch (name)
                {
                    case "method" when value!.ToString() == Equilibrium:
                        order = order with { IsEquilibrium = true };
                        break;
                    case "summaryOnly":
                        order = order with { SummaryOnly = value.Deserialize<bool>(Json) };
                        break;
                    case "timeLimitSeconds":
                        seconds = Math.Clamp(value.Deserialize<double>(Json), -1e9, 1e9);
                        break;
                    case "timeLimit":
                        throw new JsonException();
                    default:
                        _ = new JsonObject { [name] = value!.DeepClone() }.Deserialize<SolveOptions>(Json);
                        known[name] = value.DeepClone();
                        break;
                }
            }
            catch (JsonException)
            {
                faults.Add(name, "The field or its value is unknown.", RemedyFor(name));
            }
        }

        faults.ThrowIfAny();
        var limit = seconds is null ? (TimeSpan?)null : TimeSpan.FromSeconds(seconds.Value);
        var options = known.Deserialize<SolveOptions>(Json)! with { TimeLimit = limit };
        options.Check(faults);
        faults.ThrowIfAny();
        return order with { Options = options };
    }

    public JsonObject ToJson()
    {
        var fields = JsonSerializer.SerializeToNode(Options with { TimeLimit = null }, Json)!.AsObject();
        fields["method"] = Method;
        if (Options.TimeLimit is { } limit)
        {
            fields["timeLimitSeconds"] = limit.TotalSeconds;
        }

        if (SummaryOnly)
        {
            fields["summaryOnly"] = true;
        }

        return fields;
    }

    private static string RemedyFor(string field) => field switch
    {
        "method" => $"Use one of {string.Join(", ", Words.All<SolveMethod>())}, {Equilibrium}.",
        "backend" => $"Use one of {string.Join(", ", Words.All<LpBackend>())}.",
        _ => "Use an option of dta solve, in camel case, with a value of its type.",
    };
}
