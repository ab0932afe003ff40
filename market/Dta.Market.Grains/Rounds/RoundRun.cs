using System.Text;
using System.Text.Json;

namespace Dta.Market.Grains;

/// <summary>One attempt at a round's allocation, as the grain and the computing thread share it.</summary>
internal sealed class RoundRun(Round round, TimeProvider clock) : IProgress<AllocationProgress>, IDisposable
{
    private const int MostPoints = 400;

    /// <summary>How long a run that lost the round waits, so that two activations do not snatch it in turn.</summary>
    private static readonly TimeSpan Truce = TimeSpan.FromSeconds(10);

    private readonly CancellationTokenSource stop = new();
    private readonly Lock gate = new();
    private readonly SortedDictionary<int, double> objectives = [];
    private string stage = RoundProgress.Waiting;
    private double fraction;
    private DateTimeOffset? endedAt;

    public Round Round => round;

    public long Fence => round.Fence;

    public long Version => round.Version;

    public CancellationToken Stopping => stop.Token;

    public bool IsOver
    {
        get
        {
            lock (gate)
            {
                return endedAt is not null;
            }
        }
    }

    public bool MayBeReplaced
    {
        get
        {
            lock (gate)
            {
                return endedAt + Truce <= clock.GetUtcNow();
            }
        }
    }

    public RoundProgress Progress
    {
        get
        {
            lock (gate)
            {
                var (stride, last) = (1 + (objectives.Count / MostPoints), objectives.Count - 1);
                var points = objectives.Where((_, i) => i % stride == 0 || i == last);
                return new(round.Id, stage, fraction, [.. points.Select(p => new ProgressPoint(p.Key, p.Value))]);
            }
        }
    }

    public static RoundProgress ReadProgress(string roundId, byte[]? file) => file is null
        ? RoundProgress.None(roundId)
        : JsonSerializer.Deserialize<RoundProgress>(file, JsonSerializerOptions.Web)!;

    public static StoredFile ToFile(RoundProgress progress) =>
        new(RoundFiles.Progress, Encoding.UTF8.GetBytes(Row.ToJson(progress)));

    /// <summary>Carries on the curve of an interrupted attempt.</summary>
    public void Resume(RoundProgress earlier)
    {
        lock (gate)
        {
            Array.ForEach(earlier.Points, point => objectives[point.Generation] = point.Objective);
        }
    }

    public void Report(AllocationProgress value)
    {
        lock (gate)
        {
            stage = value.Stage is "evaluating" or "comparing" ? RoundProgress.Comparing : RoundProgress.Searching;
            fraction = value.Fraction;
            if (stage == RoundProgress.Searching && value.Objective is { } objective && double.IsFinite(objective))
            {
                objectives[value.Generation] = objective;
            }
        }
    }

    public void Stop()
    {
        lock (gate)
        {
            if (endedAt is null)
            {
                _ = stop.CancelAsync();
            }
        }
    }

    public void Dispose()
    {
        lock (gate)
        {
            endedAt = clock.GetUtcNow();
            stop.Dispose();
        }
    }
}
