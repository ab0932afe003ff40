namespace Dta.Import;

/// <summary>The units of link.csv. What the files state is checked against the distances between the nodes.</summary>
internal sealed record GmnsUnits(LengthUnit Length, SpeedUnit Speed, Ground Ground)
{
    /// <summary>Links are this many times as long as the straight line between their ends, in the median.</summary>
    private static readonly (double Least, double Most) Credible = (0.8, 1.5);

    private static readonly (double Least, double Most) Convincing = (0.9, 1.3);

    public static GmnsUnits Of(ImportJob job, GmnsConfig config, RoadNetwork network, GmnsLinkTable table)
    {
        var ground = Ground.Of(network, config.Crs);
        var cars = table.Rows.Where(row => row.IsForCars).ToArray();
        if (cars.All(row => row.Time > 0 && row.Length is null))
        {
            return new GmnsUnits(LengthUnit.Meters, SpeedUnit.KilometersPerHour, ground);
        }

        var length = ChooseLength(job, config, table, cars, ground);
        return new GmnsUnits(length, ChooseSpeed(job, config, table, cars, length), ground);
    }

    private static LengthUnit ChooseLength(
        ImportJob job, GmnsConfig config, GmnsLinkTable table, GmnsLinkRow[] cars, Ground ground)
    {
        var measured = cars.Where(row => row.Length > 0).ToArray();
        var streets = measured.Any(row => !row.IsConnector) ? [.. measured.Where(row => !row.IsConnector)] : measured;
        var median = streets.Select(row => row.Length!.Value).Median();
        var ratio = streets.Select(row => row.Length!.Value / ground.Distance(row.From, row.To)).Where(double.IsFinite)
            .Median();

        // Coordinates in a projection that is not known are in metres or in feet.
        var imperial = (job.Options.SpeedUnit ?? table.SpeedUnit ?? config.Speed) == SpeedUnit.MilesPerHour
            || config.ShortLength == LengthUnit.Feet;
        double[] scales = ground.MetersPerUnit is { } known ? [known] : imperial ? [0.3048, 1] : [1, 0.3048];
        LengthUnit[] Fitting((double Least, double Most) band) =>
        [
            .. from scale in scales
               from unit in Enum.GetValues<LengthUnit>()
               where ratio * unit.Meters() / scale is var windiness && windiness >= band.Least && windiness <= band.Most
               select unit,
        ];

        var shown = Fitting(Convincing).Cast<LengthUnit?>().FirstOrDefault();
        if ((job.Options.LengthUnit ?? table.LengthUnit ?? config.Length) is not { } stated)
        {
            return Unstated(
                job,
                Fitting(Credible).Cast<LengthUnit?>().Prepend(shown).FirstOrDefault(unit => unit is not null),
                median,
                imperial);
        }

        var source = job.Options.LengthUnit is not null
            ? Spelled.LengthUnit
            : table.LengthUnit is not null ? "the column's name" : config.Source;
        if (double.IsNaN(ratio) || Fitting(Credible).Contains(stated))
        {
            if (job.Options.LengthUnit is null)
            {
                job.Notes.Assume(
                    $"Lengths are in {stated.Name()}, as {source} "
                    + $"says{(double.IsNaN(ratio) ? "" : " and the coordinates confirm")}.");
            }

            return stated;
        }

        // A sketch's coordinates can fit any unit by chance, so they overrule only if they are real or the unit absurd.
        var absurd = median * stated.Meters() is < 2 or > 50_000;
        if (shown is { } better && job.Options.LengthUnit is null
            && (absurd || (ground.MetersPerUnit is not null && streets.Length >= 10)))
        {
            job.Notes.Warn(
                $"Lengths were read as {better.Name()}, although {source} says {stated.Name()}: only then do they "
                + $"match the distances between the nodes (the median length is {median:#,0.###}). "
                + $"{Spelled.LengthUnit} overrides this.");
            return better;
        }

        job.Notes.Warn(
            $"Lengths were read as {stated.Name()}, as {source} says, but they do not match the distances between the "
            + "nodes"
            + (shown is { } other ? $", which suggest {other.Name()}" : "") + $". Check {Spelled.LengthUnit}.");
        return stated;
    }

    private static LengthUnit Unstated(ImportJob job, LengthUnit? shown, double median, bool imperial)
    {
        if (shown is { } unit)
        {
            job.Notes.Assume(
                $"Lengths are in {unit.Name()}, as they then match the distances between the nodes "
                + $"({Spelled.LengthUnit}).");
            return unit;
        }

        var metric = job.Options.SpeedUnit is not null && !imperial;
        var guess = !(median <= 30) ? LengthUnit.Meters : metric ? LengthUnit.Kilometers : LengthUnit.Miles;
        if (!double.IsNaN(median))
        {
            job.Notes.Warn(
                $"Lengths were read as {guess.Name()}, going only by their size (median {median:#,0.###}): the files "
                + $"state no unit and the coordinates show none. Give {Spelled.LengthUnit} if that is wrong.");
        }

        return guess;
    }

    private static SpeedUnit ChooseSpeed(
        ImportJob job, GmnsConfig config, GmnsLinkTable table, GmnsLinkRow[] cars, LengthUnit length)
    {
        var used = cars.Where(row => row.Speed > 0 && row.Time is not > 0).ToArray();
        var own = used.Select(row => row.OwnSpeedUnit).OfType<SpeedUnit>().ToArray();
        var usual = length is LengthUnit.Miles or LengthUnit.Feet
            ? SpeedUnit.MilesPerHour
            : SpeedUnit.KilometersPerHour;
        var (unit, reason) = (table.SpeedUnit ?? config.Speed) is { } stated
            ? (stated, table.SpeedUnit is null ? $"as {config.Source} says" : "as the column's name says")
            : own.Length * 2 > used.Length
                ? (own.CountBy(each => each).MaxBy(each => each.Value).Key, "as free_speed_raw says")
            : (usual, $"the usual unit beside {length.Name()}; the files state none ({Spelled.SpeedUnit})");
        if (job.Options.SpeedUnit is not null || used.Length == 0)
        {
            return job.Options.SpeedUnit ?? unit;
        }

        job.Notes.Assume($"Speeds are in {unit.Name()}, {reason}.");
        var bare = used.Where(row => row.OwnSpeedUnit is null).Select(row => row.Speed!.Value).ToArray();
        if (unit == SpeedUnit.MilesPerHour && bare.Any(speed => speed > 90))
        {
            job.Notes.Warn(
                $"Speeds look {(own.Length > 0 ? "mixed" : "wrong")}: {bare.Length:N0} links do not state their unit "
                + $"and were read as mph, but they run up to {bare.Max():0}, which suggests km/h. "
                + $"{Spelled.SpeedUnit.Set("kmh", "SpeedUnit.KilometersPerHour")} reads them so"
                + (own.Length > 0 ? $", and leaves the {own.Length:N0} that state a unit as they are." : "."));
        }

        return unit;
    }
}
