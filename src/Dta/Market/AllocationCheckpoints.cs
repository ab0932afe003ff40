using System.Diagnostics;

namespace Dta;

/// <summary>An allocation's checkpoints, which belong to its scenario, bids and settings.</summary>
internal sealed class AllocationCheckpoints(BidRound round) : ICheckpoints
{
    private readonly Lazy<byte[]> identity = new(round.Identity);
    private readonly Stopwatch sinceSaved = Stopwatch.StartNew();

    public byte[]? Resume => round.Options.Checkpoint is not { } saved
        ? null
        : Checkpoint.Open(identity.Value, saved) ?? throw new InputException(
            "checkpoint",
            "It is damaged, or is of another scenario, other bids, other settings or another version.",
            "Allocate without it.");

    public bool IsDue =>
        round.Options.SaveCheckpoint is not null && sinceSaved.Elapsed >= round.Options.CheckpointInterval;

    public void Save(byte[] state)
    {
        round.Options.SaveCheckpoint?.Invoke(Checkpoint.Seal(identity.Value, state));
        sinceSaved.Restart();
    }
}
