namespace Dta;

/// <summary>Where a long run keeps its state, sealed as a <see cref="Checkpoint"/>, to go on after a crash.</summary>
internal interface ICheckpoints
{
    /// <summary>The state to go on from, or null to start afresh.</summary>
    byte[]? Resume { get; }

    /// <summary>Whether the state is wanted now. Ask between steps, since making the bytes takes time.</summary>
    bool IsDue { get; }

    void Save(byte[] state);
}

public abstract partial record RunOptions
{
    /// <summary>For an <c>IResumable</c> method. Others start again after a crash, to the same result.</summary>
    internal ICheckpoints? Checkpoints { get; init; }
}
