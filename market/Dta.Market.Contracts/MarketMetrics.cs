using System.Diagnostics.Metrics;

namespace Dta.Market.Contracts;

/// <summary>The service's instruments, on the meter <c>Dta.Market</c>.</summary>
internal sealed class MarketMetrics : IDisposable
{
    private readonly Meter meter = new("Dta.Market");
    private readonly Counter<long> bids;
    private readonly Counter<long> refusals;
    private readonly Histogram<int> commitSize;
    private readonly Histogram<double> commitSeconds;
    private readonly Histogram<double> allocationSeconds;

    public MarketMetrics()
    {
        bids = meter.CreateCounter<long>("dta.bids.stored", "{change}", "Bids placed, changed or withdrawn.");
        refusals = meter.CreateCounter<long>("dta.requests.refused", "{request}", "Refusals, by status.");
        commitSize = meter.CreateHistogram<int>("dta.bids.commit.size", "{change}", "Changes sharing a commit.");
        commitSeconds = meter.CreateHistogram<double>("dta.bids.commit.duration", "s", "Time to commit them.");
        allocationSeconds = meter.CreateHistogram<double>("dta.allocation.duration", "s", "Allocations, by ending.");
    }

    public Meter Meter => meter;

    public void Committed(int changes, TimeSpan duration)
    {
        bids.Add(changes);
        commitSize.Record(changes);
        commitSeconds.Record(duration.TotalSeconds);
    }

    public void Refused(int status) => refusals.Add(1, new KeyValuePair<string, object?>("status", status));

    public void Allocated(string ending, TimeSpan duration) =>
        allocationSeconds.Record(duration.TotalSeconds, new KeyValuePair<string, object?>("ending", ending));

    public void Dispose() => meter.Dispose();
}
