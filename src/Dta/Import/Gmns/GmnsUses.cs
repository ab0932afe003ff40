namespace Dta.Import.Gmns;

/// <summary>Tells whether a list of allowed uses admits cars.</summary>
internal sealed class GmnsUses
{
    private readonly HashSet<string> carUses = ["all", "auto", "autos", "car", "cars", "sov", "drive", "motor_vehicle"];

    public GmnsUses(ImportJob job)
    {
        using var table = job.OpenIfPresent("use_group", "use_group", "uses");
        List<(string Group, string[] Members)> groups = [];
        while (table?.Read() == true)
        {
            groups.Add((table.Word(table.Column("use_group")), Split(table.Word(table.Column("uses")))));
        }

        // Groups nest, so a group admits cars if any that it contains does.
        var containing = groups.SelectMany(group => group.Members.Select(member => (member, group.Group)))
            .ToLookup(entry => entry.member, entry => entry.Group);
        for (var waiting = new Stack<string>(carUses); waiting.TryPop(out var use);)
        {
            foreach (var group in containing[use].Where(carUses.Add))
            {
                waiting.Push(group);
            }
        }
    }

    /// <summary>A blank list admits everything.</summary>
    public bool AdmitCars(string uses) => uses.Length == 0 || Split(uses).Any(carUses.Contains);

    private static string[] Split(string uses) =>
        uses.Split([',', ';', '|'], StringSplitOptions.TrimEntries | StringSplitOptions.RemoveEmptyEntries);
}
