namespace Dta.Market.Grains;

internal sealed partial class EvaluationGrain(ComputeThreads threads, ILogger<EvaluationGrain> logger)
    : AgentGrain, IEvaluationGrain
{
    private byte[]? known;
    private bool hasWorked;

    public async Task<double[]?> EvaluateAsync(byte[]? model, int projections, float[][] candidates)
    {
        if ((known = model ?? known) is null)
        {
            return null;
        }

        var batch = new EvaluationBatch(known, projections, candidates);
        var times = await threads.RunAloneAsync(() => batch.Evaluate(threads.Count));
        if (!hasWorked)
        {
            hasWorked = true;
            LogWorking(logger, candidates.Length);
        }

        return times;
    }

    [LoggerMessage(LogLevel.Information, "Evaluating candidates of a genetic search, {Count} to begin with")]
    private static partial void LogWorking(ILogger logger, int count);
}

/// <summary>Shares a genetic search's evaluations among a worker grain on each node.</summary>
internal sealed partial class EvaluationSharing(IGrainFactory grains, ILogger<EvaluationSharing> logger)
    : IEvaluationSharing
{
    private const int MostWorkers = 256;

    public AllocationOptions Share(
        Round round, PermitMarket market, AllocationOptions options, CancellationToken stopping)
    {
        if (options.Method != AllocationMethod.Genetic)
        {
            return options;
        }

        try
        {
            var team = new Team<IEvaluationGrain>(grains, MostWorkers, stopping);
            var search = new Search(team, options.Threads ?? Environment.ProcessorCount, logger);
            return team.NodeCount > 1 ? options with { Evaluator = search.Evaluate } : options;
        }
        catch (TeamLostException)
        {
            return options;
        }
    }

    [LoggerMessage(LogLevel.Warning, "A genetic search goes on without the other nodes: {Reason}")]
    private static partial void LogAlone(ILogger logger, string reason);

    /// <summary>Its workers hold only the last model, and Orleans collects them once they are idle.</summary>
    private sealed class Search(Team<IEvaluationGrain> team, int threads, ILogger logger)
    {
        private readonly byte[]?[] sent = new byte[]?[MostWorkers];
        private bool isAlone;

        public double[] Evaluate(EvaluationBatch batch)
        {
            var groups = (batch.Candidates.Length + EvaluationBatch.VectorWidth - 1) / EvaluationBatch.VectorWidth;
            var workers = Math.Min(team.NodeCount, MostWorkers);
            try
            {
                if (!isAlone && groups > 1)
                {
                    float[][][] parts =
                        [.. batch.Candidates.Chunk(EvaluationBatch.VectorWidth * ((groups + workers - 1) / workers))];
                    var answers = team.All((grain, i) => AskAsync(grain, i, batch, parts[i]), parts.Length);
                    return [.. answers.SelectMany(times => times)];
                }
            }
            catch (TeamLostException lost)
            {
                // The result is the same wherever a candidate is evaluated.
                isAlone = true;
                LogAlone(logger, lost.Message);
            }

            return batch.Evaluate(threads);
        }

        private async Task<double[]> AskAsync(IEvaluationGrain grain, int worker, EvaluationBatch batch, float[][] part)
        {
            var hasModel = ReferenceEquals(sent[worker], batch.Model);
            sent[worker] = batch.Model;
            return (hasModel ? await grain.EvaluateAsync(null, batch.Projections, part) : null)
                ?? (await grain.EvaluateAsync(batch.Model, batch.Projections, part))!;
        }
    }
}
