using System.Text.Json;
using Dta.Core;
using Dta.Core.Market;

namespace Dta;

/// <summary>
/// Candidates whose travel time a search wants estimated. It needs no scenario or bids, and each candidate's result is
/// the same however the batch is split. Parts of a multiple of <see cref="VectorWidth"/> waste no work.
/// </summary>
/// <param name="Model">The same array for all batches until the search moves its anchor.</param>
/// <param name="Projections">Projection steps for each candidate.</param>
/// <param name="Candidates">Each one's winners by timed offer.</param>
internal sealed record EvaluationBatch(byte[] Model, int Projections, float[][] Candidates)
{
    public const int VectorWidth = 16;

    // The last model's working memory, for as long as the collector leaves it.
    private static readonly WeakReference<Prepared?> Recent = new(null);

    /// <summary>By candidate: total travel time in vehicle steps.</summary>
    public double[] Evaluate(int threads = 1)
    {
        Prepared? prepared;
        lock (Recent)
        {
            if (!Recent.TryGetTarget(out prepared) || !prepared.Model.AsSpan().SequenceEqual(Model))
            {
                prepared = new Prepared(Model, new VectorEvaluator(JsonSerializer.Deserialize<VectorModel>(Model)!));
                Recent.SetTarget(prepared);
            }
        }

        return prepared.Evaluator.TravelTimes(RunContext.unlimited(threads), Projections, Candidates);
    }

    private sealed record Prepared(byte[] Model, VectorEvaluator Evaluator);
}

/// <summary>Hands a search's candidates to a function of batches.</summary>
internal sealed class BatchEvaluator(Func<EvaluationBatch, double[]> evaluate) : IEvaluator
{
    private (VectorModel? Model, byte[] Bytes) last = (null, []);

    public double[] TravelTimes(VectorModel model, int projections, float[][] candidates)
    {
        if (!ReferenceEquals(last.Model, model))
        {
            last = (model, JsonSerializer.SerializeToUtf8Bytes(model));
        }

        return evaluate(new EvaluationBatch(last.Bytes, projections, candidates));
    }
}
