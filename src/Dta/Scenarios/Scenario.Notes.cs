namespace Dta;

public sealed partial class Scenario
{
    /// <summary>Whose data the roads are, where their licence wants that said on every map.</summary>
    public string? Credit { get; }

    /// <summary>What its inputs left to be said. Copies keep it; a saved file does not.</summary>
    internal InputNotes Notes { get; private set; }

    /// <summary>The same scenario with more notes.</summary>
    internal Scenario With(InputNotes more) => WithOnly(Notes.And(more));

    internal Scenario WithOnly(InputNotes notes)
    {
        var copy = (Scenario)MemberwiseClone();
        copy.Notes = notes;
        return copy;
    }
}
