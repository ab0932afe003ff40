namespace Dta.Tests.Import;

/// <summary>Small networks by file name, whose cells can be counted by hand.</summary>
internal static class Samples
{
    /// <summary>
    /// Zones 1 and 2 hang on zero-time connectors. 3-4 is direct (2 min); 3-5-4 takes 1.4 and 2.6 min.
    /// </summary>
    public static Dictionary<string, string> Tntp => new()
    {
        ["town_net.tntp"] = """
            <NUMBER OF ZONES> 2
            <FIRST THRU NODE> 3
            <NUMBER OF LINKS> 5
            <ORIGINAL HEADER>~ Tail Head Capacity Length (km) Free Flow Time (min) ; Zürich
            <END OF METADATA>
            ~ init_node term_node capacity length free_flow_time b power speed toll link_type ;
            1 3 99999 0 0 0.15 4 0 0 0 ;
            3 4 1800 2 2 0.15 4 0 0 1 ;
            3 5 900 1.4 1.4 0.15 4 0 0 1 ;
            5 4 900 2.6 2.6 0.15 4 0 0 1;
            4 2 99999 0 0 0.15 4 0 0 0
            """,
        ["town_trips.tntp"] = """
            <NUMBER OF ZONES> 2
            <TOTAL OD FLOW> 637.5
            <END OF METADATA>
            Origin 1
            1 : 7.5; 2 : 600.0;
            Origin 2
            1:30;
            """,
        ["town_node.tntp"] = "Node X Y ;\n1 0 0 ;\n2 4000 0 ;\n3 1000 0 ;\n4 3000 0 ;\n5 2000 900.5 ;",
    };

    /// <summary>A crossroads at node 5, with arms of 500 m at 60 km/h (30 s) from zones W, E, N and S.</summary>
    public static Dictionary<string, string> Gmns => new()
    {
        ["config.csv"] = "dataset_name,long_length,speed,crs\nCrossing,km,kph,32632",
        ["node.csv"] = """
            node_id,x_coord,y_coord,zone_id,ctrl_type
            1,1500.5,2000,W,
            2,2500.5,2000,E,
            3,2000.5,2500,N,
            4,2000.5,1500,S,
            5,2000.5,2000,,signal
            """,
        ["link.csv"] = """
            link_id,name,from_node_id,to_node_id,directed,length,free_speed,lanes,capacity,allowed_uses
            w,Bäckerweg,1,5,false,0.5,60,2,1800,auto
            e,,5,2,false,0.5,60,2,1800,
            n,,3,5,true,0.5,60,1,1200,ALL
            s,,5,4,true,0.5,60,1,1200,auto
            p,,1,3,false,0.7,5,,,walk
            """,
        ["demand.csv"] = "o_zone_id,d_zone_id,volume\nW,E,360.5\nW,S,120\nN,S,60\nS,N,9\nE,E,4",
    };

    /// <summary>The crossroads with a 60 s signal: W to E has [0, 26), and N to S and W to S have [30, 56).</summary>
    public static Dictionary<string, string> Signalized => new(Gmns)
    {
        ["movement.csv"] =
            "mvmt_id,node_id,ib_link_id,ob_link_id,start_ib_lane,end_ib_lane\n1,5,w,e,1,2\n2,5,w,s,3,\n3,5,n,s,,",
        ["signal_timing_plan.csv"] = """
            timing_plan_id,controller_id,time_day,cycle_length
            1,7,01111100_0600_0900,60
            2,7,10000010_2200_0200,40
            """,
        ["signal_timing_phase.csv"] = """
            timing_phase_id,timing_plan_id,signal_phase_num,min_green,clearance,ring,barrier,position
            12,1,4,26,4,1,2,1
            11,1,2,26,4,1,1,1
            21,2,2,10,4,1,1,1
            22,2,4,22,4,1,2,1
            """,
        ["signal_phase_mvmt.csv"] = """
            timing_phase_id,mvmt_id,protection
            11,1,protected
            12,2,permitted
            12,3,protected
            21,1,protected
            22,2,permitted
            22,3,protected
            """,
        ["signal_coordination.csv"] =
            "timing_plan_id,controller_id,coord_phase,coord_ref_to,offset\n1,7,2,begin_of_green,10",
    };

    public static Dictionary<string, string> With(this Dictionary<string, string> files, string name, string? text)
    {
        var copy = new Dictionary<string, string>(files) { [name] = text! };
        return copy.Where(file => file.Value is not null).ToDictionary();
    }

    public static Dictionary<string, string> Edit(
        this Dictionary<string, string> files, string name, string old, string text)
    {
        Assert.Contains(old, files[name]);
        return files.With(name, files[name].Replace(old, text));
    }

    public static ImportResult Import(this Dictionary<string, string> files, ImportOptions? options = null)
    {
        using var folder = new ScratchFolder();
        foreach (var (name, text) in files)
        {
            folder.Write(name, text);
        }

        return Importer.Read(folder.Path, options);
    }

    public static ImportResult Import(this Dictionary<string, string> files, double stepSeconds) =>
        files.Import(new ImportOptions { StepSeconds = stepSeconds });

    public static string Refusal(this Dictionary<string, string> files, ImportOptions? options = null) =>
        Assert.Throws<InputException>(() => files.Import(options)).Message;

    public static Cell Cell(this ImportResult import, string id) => import.Scenario.Cells.Single(cell => cell.Id == id);

    public static string[] After(this ImportResult import, string id) =>
        [
            .. import.Scenario.Connectors.Where(connector => connector.From == id).Select(connector => connector.To)
            .Order(),
        ];

    public static void AssertWarns(this ImportResult import, string text) =>
        Assert.Contains(import.Warnings, warning => warning.Contains(text, StringComparison.Ordinal));

    /// <summary>The steps of one cycle in which a cell is green, as windows from step 0.</summary>
    public static string Greens(this Cell cell)
    {
        var signal = cell.Signal!;
        bool IsGreen(int step) => step >= 0 && step < signal.Cycle && signal.Green.Any(window =>
            (step - signal.Offset + signal.Cycle) % signal.Cycle is var phase && phase >= window.From
                && phase < window.To);
        return string.Concat(Enumerable.Range(0, signal.Cycle + 1)
            .Where(step => IsGreen(step) != IsGreen(step - 1))
            .Select(step => IsGreen(step) ? $"[{step}," : $"{step})"));
    }
}
