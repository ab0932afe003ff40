using System.Text.RegularExpressions;

namespace Dta.Import;

/// <summary>
/// The units of a net file: from the options, from its header, or from the speeds that they would imply.
/// </summary>
/// <param name="Seconds">The unit of time.</param>
/// <param name="Length">Null where lengths are unknown or are no distances.</param>
internal sealed partial record TntpUnits(double Seconds, LengthUnit? Length)
{
    /// <summary>A median length above this is in metres or feet, and one below it in miles or kilometres.</summary>
    private const double ShortUnitsAbove = 30;

    private const double TownKmh = 40;

    public static TntpUnits Of(ImportJob job, TntpLinks file)
    {
        var seconds = job.Options.TimeUnit?.TotalSeconds;
        var length = job.Options.LengthUnit;
        if (seconds is null && Stated(TimeHeading(), file, Units.Seconds) is { } statedTime)
        {
            seconds = statedTime;
            job.Notes.Assume($"Times are in {Units.TimeName(statedTime)}, as the net file's header says.");
        }

        if (length is null && Stated(LengthHeading(), file, Units.Length) is { } statedLength)
        {
            length = statedLength;
            job.Notes.Assume($"Lengths are in {statedLength.Name()}, as the net file's header says.");
        }

        var timed = file.Links.Where(link => link is { Time: > 0, Length: > 0 }).ToArray();
        var areDistances = timed.Any(link => link.Length != link.Time)
            && timed.Any(link => link.Length != timed[0].Length);
        if (seconds is not null)
        {
            return new TntpUnits(seconds.Value, length);
        }

        if (!areDistances && (length is null || timed.Length == 0))
        {
            job.Notes.Warn(
                "Times were read as minutes: the files state no unit, and their lengths are not distances that could "
                + $"show one. Give {Spelled.TimeUnit} (min, h, 36s) if that is wrong.");
            return new TntpUnits(60, length);
        }

        return FromSpeeds(job, timed, length);
    }

    private static TntpUnits FromSpeeds(ImportJob job, TntpLink[] timed, LengthUnit? stated)
    {
        var medianLength = timed.Select(link => link.Length).Median();
        var pace = timed.Select(link => link.Length / link.Time).Median();
        LengthUnit[] lengths = stated is { } unit ? [unit]
            : medianLength > ShortUnitsAbove ? [LengthUnit.Meters, LengthUnit.Feet]
            : [LengthUnit.Miles, LengthUnit.Kilometers];
        double Kmh(TntpUnits units) => pace * units.Length!.Value.Meters() / units.Seconds * 3.6;

        // A network of short links is one of streets, which are slower than motorways.
        bool Fits(TntpUnits units) =>
            Kmh(units) >= 15 && Kmh(units) <= (medianLength * units.Length!.Value.Meters() < 500 ? 90 : 140);

        TntpUnits[] usual =
        [
            .. lengths.Select(length => new TntpUnits(60, length)),
            .. lengths.Select(length => new TntpUnits(3600, length)),
            new(1, lengths[0]),
        ];
        if (usual.FirstOrDefault(Fits) is { } fitting)
        {
            job.Notes.Warn(
                $"The files state no time unit. Times were read as {Units.TimeName(fitting.Seconds)} because, with "
                + $"lengths in {fitting.Length!.Value.Name()}, that gives a median speed of {Kmh(fitting):0} km/h. "
                + $"Give {Spelled.TimeUnit} to confirm or change it.");
            return fitting;
        }

        TntpUnits[] real = [.. ((double[])[1, 60, 3600]).Select(seconds => new TntpUnits(seconds, lengths[0]))];
        var nearest = real.MinBy(units => Math.Abs(Math.Log(Kmh(units) / TownKmh)))!;
        var meanings = real.Select(units => $"{Units.TimeName(units.Seconds)} give {Kmh(units):#,0.##} km/h");
        job.Notes.WarnFirst(
            "No time unit is credible, and the files state none, so every time may be wrong by a large factor. With "
            + $"lengths in {lengths[0].Name()}, the median speed is this: {string.Join(", ", meanings)}. Times were "
            + $"read as {Units.TimeName(nearest.Seconds)}, which come nearest. Give {Spelled.TimeUnit}, which takes "
            + "any unit, such as 36s.");
        return job.Options.AsReleased
            ? nearest with { Seconds = Math.Clamp(Math.Round(Kmh(real[0]) / TownKmh), 1, 3600) }
            : nearest;
    }

    private static T? Stated<T>(Regex heading, TntpLinks file, Func<string, T?> parse)
        where T : struct =>
        heading.Matches(file.Headings).Select(match => parse(match.Groups["unit"].Value))
            .FirstOrDefault(unit => unit is not null);

    [GeneratedRegex(
        @"(time|fft+)s?[ _]*([(\[](?<unit>[^)\]]{1,20})|(in )?(?<unit>[a-z]{1,10}))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex TimeHeading();

    [GeneratedRegex(
        @"lengths?[ _]*([(\[](?<unit>[^)\]]{1,20})|(in )?(?<unit>[a-z]{1,10}))",
        RegexOptions.IgnoreCase | RegexOptions.CultureInvariant)]
    private static partial Regex LengthHeading();
}
