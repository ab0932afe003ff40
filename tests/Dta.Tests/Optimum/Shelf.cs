namespace Dta.Tests;

/// <summary>Keeps every checkpoint of a run.</summary>
internal sealed class Shelf(byte[]? resume) : ICheckpoints
{
    public List<byte[]> States { get; } = [];

    public byte[]? Resume => resume;

    public bool IsDue => true;

    public void Save(byte[] state) => States.Add(state);
}
