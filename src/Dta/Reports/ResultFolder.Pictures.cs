using Dta.Reports;

namespace Dta;

internal static partial class ResultFolder
{
    static partial void WritePictures(RunResult result, string folder)
    {
        var roads = RoadTotal.Of(result);
        var page = ReportPage.Html(result.Scenario.Name, ReportData.Of(result, roads));
        File.WriteAllText(Path.Combine(folder, "report.html"), page);
        using var geoJson = File.Create(Path.Combine(folder, "roads.geojson"));
        RoadGeoJson.Write(result, roads, geoJson);
    }
}
