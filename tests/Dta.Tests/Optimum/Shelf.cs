namespace Dta.Tests;

/// <summary>Keeps the checkpoints of a run, one after <paramref name="every"/> so many steps.</summary>
internal sealed class Shelf(byte[]? resume, int every = 1) : ICheckpoints
{
    private int steps;

    public List<byte[]> States { get; } = [];

    public byte[]? Resume => resume;

    public bool IsDue => ++steps % every == 0;

    public void Save(byte[] state) => States.Add(state);
}
