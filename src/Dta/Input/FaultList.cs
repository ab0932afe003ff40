namespace Dta;

/// <summary>Collects faults, so that a user sees them all at once.</summary>
internal sealed class FaultList
{
    private readonly List<InputFault> faults = [];

    public int Count => faults.Count;

    public void Add(string place, string problem, string remedy) => faults.Add(new InputFault(place, problem, remedy));

    public void ThrowIfAny()
    {
        if (faults.Count > 0)
        {
            throw new InputException([.. faults]);
        }
    }
}
