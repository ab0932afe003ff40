using Dta.Core.Regions;
using Dta.Market.Grains;

namespace Dta.Market.Tests;

public sealed class SavedStateTests
{
    [Fact]
    public void A_jobs_checkpoint_reads_back_and_an_earlier_builds_starts_it_again()
    {
        var bytes = new SolveCheckpoint([new(3, 1.5, 20, null, double.NaN)], " \n]"u8.ToArray()).ToBytes();
        using var earlier = new MemoryStream();
        new BinaryWriter(earlier).Write($"dta-checkpoint/1 {Guid.Empty}");

        var read = SolveCheckpoint.Read(bytes)!;

        Assert.Equal((3, 20.0), (read.History.Single().Iteration, read.History[0].TravelTimeHours));
        Assert.Equal(" \n]"u8, read.State);
        Assert.Null(SolveCheckpoint.Read(earlier.ToArray()));
        Assert.Null(SolveCheckpoint.Read(bytes[..^1]));
        Assert.Null(SolveCheckpoint.Read(null));
    }

    [Fact]
    public void A_regions_step_leaves_the_version_that_it_started_from_and_an_older_one_is_refused()
    {
        var (versions, first, second, third) = (new RegionVersions(), Guid.NewGuid(), Guid.NewGuid(), Guid.NewGuid());
        static RegionTurn Turn(float report) => new(null, [], [report]);
        versions.Add(first, Turn(1));
        versions.Hear(first, 7, [10]);
        versions.Hear(second, 7, [20]);

        versions.KeepOnly(first, second);
        versions.Add(second, Turn(2));

        Assert.Equal((1, 10), (versions[first].Report[0], versions.Inbox(first, [7])[0][0]));
        versions.KeepOnly(second, third);
        Assert.Equal((2, 20), (versions[second].Report[0], versions.Inbox(second, [7])[0][0]));
        Assert.Throws<RefusedException>(() => versions[first]);
        Assert.Throws<RefusedException>(() => versions.Inbox(first, [7]));
    }
}
