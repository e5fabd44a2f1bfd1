using FlexSim.Actors.Schemes;

namespace FlexSim.Simulation.Scenarios;

/// <summary>The keys of each map in scenario and DSO files. A test holds the JSON Schema to these lists.</summary>
internal static class Keys
{
    public static readonly string[] Scenario =
        ["name", "seed", "time", "centralized", "scheme", "network", "offer", "offer_deadline", "outlook", "foresight", "tso",
            "dsos"];

    public static readonly string[] Network = ["latency", "jitter", "kbit_per_s", "loss", "resend_after", "gate"];

    public static readonly string[] Outlook = ["horizon", "every"];

    public static readonly string[] Time = ["start", "zone", "step", "periods"];

    public static readonly string[] Offer =
        ["method", "focus", "reserve", "solver", "bbps", "fds", "cost_samples", "degree", "cost_model", "gammas", "targets"];

    public static readonly string[] Tso =
    [
        "case", "case_start", "price", "voltage_pu", "voltage_limits", "ratings_mva", "branch_limits",
        "profiles", "load", "bus_loads", "generators", "outages",
    ];

    public static readonly string[] Generator = ["name", "bus", "availability", "cost", "ramp_mw_per_hour"];

    public static readonly string[] TsoOutage = ["branch", "generator", "periods"];

    public static readonly string[] Dso =
    [
        "case", "case_start", "close_open_branches", "pcc", "pcc_voltage", "voltage_limits", "ratings_mva", "branch_limits",
        "profiles", "load", "bus_loads", "units", "tap_changers", "outages", "silent", "offer",
    ];

    public static readonly string[] DsoEntry = ["name", "pcc_bus", "file", "network", "fallback", "external", .. Dso];

    public static readonly string[] Unit =
        ["name", "bus", "polygon", "shape", "rating_mw", "cost", "availability", "connected", "storage", "ramp_mw_per_hour"];

    public static readonly string[] Storage =
        ["capacity_mwh", "initial_mwh", "efficiency", "drain_mw", "min_mwh", "final_mwh", "value_per_mwh"];

    public static readonly string[] TapChanger = ["name", "branch", "step_percent", "positions", "position", "steps_per_period"];

    public static readonly string[] DsoOutage = ["branch", "unit", "periods"];

    public static readonly string[] Profile =
    [
        "file", "sheet", "column", "where", "values", "normalize", "scale", "start", "zone", "stamps", "step", "repeat",
        "dates", "decimal", "forecast",
    ];

    public static readonly string[] ForecastErrors = ["error", "correlation"];

    public static string[] Scheme(SchemeKind kind) => ["name", .. kind.Settings.Select(setting => setting.Key)];
}
