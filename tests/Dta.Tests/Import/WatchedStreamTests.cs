using Dta.Import;

namespace Dta.Tests.Import;

public class WatchedStreamTests
{
    [Fact]
    public void A_reader_that_follows_a_circle_of_pointers_is_stopped_before_its_stack_runs_out()
    {
        using var stream = new WatchedStream(new MemoryStream([1, 0]));
        int Follow(int place)
        {
            stream.Position = place;
            return 1 + Follow(stream.ReadByte());
        }

        Assert.Contains("in a circle", Assert.Throws<InvalidDataException>(() => Follow(0)).Message);
    }
}
