namespace Dta.Market.Grains;

/// <summary>Turns the library's input faults into a refusal with a message for each field.</summary>
internal static class InputRefusal
{
    private const int MostShown = 100;

    public static RefusedException Of(IReadOnlyList<InputFault> faults)
    {
        var more = faults.Count > 1 ? $" ({faults.Count - 1} more.)" : "";
        return new(Refusal.Invalid, faults[0] + more)
        {
            Errors = faults.Take(MostShown).GroupBy(fault => fault.Place).ToDictionary(
                field => field.Key, field => field.Select(fault => $"{fault.Problem} {fault.Remedy}").ToArray()),
        };
    }

    /// <summary>The library's exception cannot leave a grain, so it is thrown again as a refusal.</summary>
    public static T From<T>(Func<T> work)
    {
        try
        {
            return work();
        }
        catch (InputException error)
        {
            throw Of(error.Faults);
        }
    }

    public static void ThrowIfAny(IReadOnlyList<InputFault> faults)
    {
        if (faults.Count > 0)
        {
            throw Of(faults);
        }
    }
}
