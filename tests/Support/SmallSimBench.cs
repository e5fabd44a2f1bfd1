using System.IO.Compression;

namespace FlexSim.Support;

/// <summary>A made-up low-voltage grid in SimBench's tables, with two hours of profiles from 11 July 2016, 12:00.</summary>
internal static class SmallSimBench
{
    public static Dictionary<string, string> Tables() => new()
    {
        ["Node"] = """
            id;type;vmSetp;vaSetp;vmR;vmMin;vmMax
            Street;busbar;NULL;NULL;0.4;0.9;1.1
            Upstream;busbar;1.02;0;20;0.965;1.055
            Street_1;auxiliary;NULL;NULL;0.4;0.9;1.1
            Farm;busbar;NULL;NULL;0.4;0.9;1.1
            """,
        ["ExternalNet"] = "id;node;calc_type\nGrid;Upstream;vavm",
        ["Switch"] = "id;nodeA;nodeB;cond\nFuse;Street;Street_1;1",
        ["Line"] = "id;nodeA;nodeB;type;length;loadingMax\nCable;Street_1;Farm;Al;0.2;80",
        ["LineType"] = "id;r;x;b;iMax\nAl;0.2;0.08;260;270",
        ["Transformer"] = "id;nodeHV;nodeLV;type;tappos;loadingMax\nStation;Upstream;Street;Small;1;100",
        ["TransformerType"] = """
            id;sR;vmHV;vmLV;va0;vmImp;pCu;pFe;iNoLoad;tapable;tapside;dVm;dVa;tapNeutr;tapMin;tapMax
            Small;0.25;20;0.4;150;4;2.5;0.5;0.3;1;HV;2.5;0;0;-2;2
            """,
        ["Load"] = """
            id;node;profile;pLoad;qLoad
            House;Farm;H;0.01;0.004
            Barn;Farm;L;0.02;0.01
            Lamps;Street_1;NULL;0.001;0
            """,
        ["RES"] = "id;node;type;profile;calc_type;pRES;qRES;sR\nRoof;Farm;PV;PV1;pq;0.05;0;0.05",
        ["Storage"] = """
            id;node;pStor;qStor;chargeLevel;sR;eStore;etaStore;pMin;pMax;qMin;qMax
            Battery;Farm;-0.01;0;0.25;0.01;0.04;0.95;-0.01;0;-0.01;0.01
            """,
        ["LoadProfile"] = """
            time;H_qload;H_pload;L_qload;L_pload
            11.07.2016 12:00;0.1;0.2;0.3;0.4
            11.07.2016 13:00;-0.5;0.6;0.7;0.8
            """,
        ["RESProfile"] = "time;PV1\n11.07.2016 12:00;0.5\n11.07.2016 13:00;0.75",
    };

    /// <summary>Writes the tables into the folder <c>grid</c>, and returns its path.</summary>
    public static string Write(this Dictionary<string, string> tables, TempFolder folder)
    {
        foreach (var (name, text) in tables)
        {
            folder.Write($"grid/{name}.csv", text);
        }

        return folder["grid"];
    }

    public static string Zip(this Dictionary<string, string> tables, TempFolder folder)
    {
        ZipFile.CreateFromDirectory(tables.Write(folder), folder["grid.zip"], CompressionLevel.NoCompression, true);
        return folder["grid.zip"];
    }
}
