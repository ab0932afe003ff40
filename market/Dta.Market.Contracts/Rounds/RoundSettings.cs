using System.Globalization;
using System.Text.Json.Serialization;

namespace Dta.Market.Contracts;

/// <summary>
/// The options of <c>dta allocate</c>. All are stored, so that a change of a default never changes an old round.
/// </summary>
[GenerateSerializer, Immutable]
internal sealed record RoundSettings(
    string Method,
    string Unsold,
    double TimeWeight,
    double RevenueWeight,
    int Seed,
    int Population,
    int Generations,
    double Crossover,
    double Mutation,
    bool Guard = false)
{
    public const string Clearing = "clearing";

    public static RoundSettings Default { get; } = new("auto", "release", 1, 1, 1, 250, 200, 0.5, 0.2);

    public RoundSettings With(SettingsRequest? changes) => changes is null ? this : new(
        changes.Method ?? Method,
        changes.Unsold ?? Unsold,
        changes.TimeWeight ?? TimeWeight,
        changes.RevenueWeight ?? RevenueWeight,
        changes.Seed ?? Seed,
        changes.Population ?? Population,
        changes.Generations ?? Generations,
        changes.Crossover ?? Crossover,
        changes.Mutation ?? Mutation,
        changes.Guard ?? ((changes.Method ?? Method) == Method ? Guard : changes.Method == Clearing));

    public string ToArguments() => string.Create(
        CultureInfo.InvariantCulture,
        $"--method {Method} --unsold {Unsold} --time-weight {TimeWeight} --revenue-weight {RevenueWeight} " +
        $"--seed {Seed} --population {Population} --generations {Generations} " +
        $"--crossover {Crossover} --mutation {Mutation}")
        + (Guard ? " --guard on" : Method == Clearing ? " --guard off" : "");
}

/// <summary>The settings that a manager chose. A misspelt one is refused: it would change who wins.</summary>
[GenerateSerializer, Immutable, JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal record SettingsRequest(
    string? Method = null,
    string? Unsold = null,
    double? TimeWeight = null,
    double? RevenueWeight = null,
    int? Seed = null,
    int? Population = null,
    int? Generations = null,
    double? Crossover = null,
    double? Mutation = null,
    bool? Guard = null);

/// <summary>Settings for one allocation, and whether it ends in publication or in review.</summary>
[GenerateSerializer, Immutable, JsonUnmappedMemberHandling(JsonUnmappedMemberHandling.Disallow)]
internal sealed record AllocationRequest : SettingsRequest
{
    [Id(0)]
    public bool? Publish { get; init; }
}
