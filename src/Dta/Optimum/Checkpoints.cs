namespace Dta;

/// <summary>Where a long solve keeps its state, so that it can go on after a crash.</summary>
internal interface ICheckpoints
{
    /// <summary>The state to go on from, or null to start afresh.</summary>
    byte[]? Resume { get; }

    /// <summary>Whether the state is wanted now. Ask between steps, since making the bytes takes time.</summary>
    bool IsDue { get; }

    void Save(byte[] state);
}

public sealed partial record SolveOptions
{
    /// <summary>A method that ignores this starts again after a crash, and so ends with the same result too.</summary>
    internal ICheckpoints? Checkpoints { get; init; }
}
