namespace Dta;

internal sealed partial class ScenarioValidator
{
    private void CheckPermits(Bottleneck neck, int? windowSteps, string path)
    {
        if (neck.Capacity < 0)
        {
            faults.Add($"{path}.capacity", $"It is {neck.Capacity}.", "Use 0 or more permits.");
        }

        if (neck.Capacities is not { } capacities || windowSteps < 1 || parts.Steps < 1)
        {
            return;
        }

        var windows = ((parts.Steps - 1) / (windowSteps ?? parts.Steps)) + 1;
        if (capacities.Count != windows)
        {
            faults.Add(
                $"{path}.capacities",
                $"The list has {capacities.Count:N0} entries, and the horizon has {windows:N0} windows "
                    + $"of {windowSteps ?? parts.Steps:N0} steps.",
                "Give one for each window: a number of permits, or null to leave it unpriced.");
        }

        foreach (var (window, permits) in capacities.Index().Where(each => each.Item < 0))
        {
            faults.Add($"{path}.capacities[{window}]", $"It is {permits}.", "Use 0 or more permits, or null.");
        }
    }
}
