using System.Text.Json.Nodes;

namespace FlexSim.Models.Tests.Grids;

/// <summary>An external grid at bus 0 and a line to bus 1, at 20 kV. On 1 MVA, 400 Ω are one per unit.</summary>
internal static class TwoBusNet
{
    public static NetFile Create(TempFolder folder, double rOhm, double xOhm, double cNf = 0, string options = "{}") =>
        new NetFile(folder.Write("empty.json", """{"_object": {"version": "3.3.2"}}""")).With("user_pf_options", options)
            .Set("bus", 0, ("vn_kv", 20)).Set("bus", 1, ("vn_kv", 20))
            .Set("ext_grid", 0, ("bus", 0), ("vm_pu", 1))
            .Line(0, 0, 1, rOhm, xOhm, cNf);

    public static NetFile Line(this NetFile net, int index, int from, int to, double rOhm, double xOhm, double cNf = 0) =>
        net.Set("line", index, ("from_bus", from), ("to_bus", to), ("length_km", 1),
            ("r_ohm_per_km", rOhm), ("x_ohm_per_km", xOhm), ("c_nf_per_km", cNf));

    /// <summary>Adds row 0 of a table at bus 1.</summary>
    public static NetFile At(this NetFile net, string table, double pMw, params (string, JsonNode?)[] cells) =>
        net.Set(table, 0, [("bus", 1), ("p_mw", pMw), ("vm_pu", 1), .. cells]);
}
