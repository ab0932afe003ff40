using Dta.Market.Tests;
using Xunit.Sdk;
using Xunit.v3;

[assembly: Parallelization(MaxThreads = 2)]
[assembly: TestCollectionOrderer(typeof(ClustersFirst))]

namespace Dta.Market.Tests;

/// <summary>
/// The cluster's tests take longest, and mostly wait for a dead node to be voted out. So they start first, and the
/// others run beside them, one at a time.
/// </summary>
public sealed class ClustersFirst : ITestCollectionOrderer
{
    public IReadOnlyCollection<T> OrderTestCollections<T>(IReadOnlyCollection<T> testCollections)
        where T : ITestCollection =>
        [.. testCollections.OrderBy(each => (each.TestCollectionDisplayName != TwoNodes.Name, each.UniqueID))];
}
