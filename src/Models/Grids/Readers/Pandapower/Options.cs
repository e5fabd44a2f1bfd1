namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>
/// The options in <c>user_pf_options</c> that change a balanced result, with runpp's defaults. The others choose a solver, its
/// start or its tolerance.
/// </summary>
internal sealed class Options
{
    private readonly string lossSide;

    public Options(Net net)
    {
        var stored = net.StoredOptions();

        // A stored "auto" replaces what pandapower has made of it, and then counts as true.
        Angles = stored.Text("calculate_voltage_angles") == "auto" || stored.Flag("calculate_voltage_angles") != false;
        TModel = stored.Text("trafo_model") != "pi";
        SwitchRxRatio = stored.Optional("switch_rx_ratio") ?? 2;
        NeglectOpenBranches = stored.Flag("neglect_open_switch_branches") ?? false;
        LineTemperature = stored.Flag("consider_line_temperature") ?? false;
        VoltageDependentLoads = stored.Flag("voltage_depend_loads") ?? true;
        ReactiveLimits = stored.Text("enforce_q_lims") is "2" or "2.0" ? ReactiveLimits.WorstFirst
            : stored.Flag("enforce_q_lims") == true ? ReactiveLimits.Together : ReactiveLimits.Ignored;
        ReactiveMarginMvar = Math.Max(0, stored.Optional("delta_q") ?? 0);
        SgenReactiveLimits = ReactiveLimits != ReactiveLimits.Ignored && net.Version >= new Version(3, 4);
        ActiveLimits = stored.Flag("enforce_p_lims") ?? false;
        DistributedSlack = stored.Flag("distributed_slack") ?? false;
        lossSide = stored.Text("trafo3w_losses") is { Length: > 0 } side ? side : "hv";
        WarnOfUnmodelled(stored);
    }

    /// <summary>Whether vector groups and the external grids' angles count. The shift of a tap changer always does.</summary>
    public bool Angles { get; }

    public bool TModel { get; }

    public double SwitchRxRatio { get; }

    /// <summary>Whether a branch with an open switch draws nothing at its other end.</summary>
    public bool NeglectOpenBranches { get; }

    public bool LineTemperature { get; }

    public bool VoltageDependentLoads { get; }

    public ReactiveLimits ReactiveLimits { get; }

    public double ReactiveMarginMvar { get; }

    /// <summary>Whether an sgen's q_mvar is cut to its limits, as enforce_q_lims does from pandapower 3.4 on.</summary>
    public bool SgenReactiveLimits { get; }

    /// <summary>Whether a gen's or sgen's p_mw is cut to its limits.</summary>
    public bool ActiveLimits { get; }

    public bool DistributedSlack { get; }

    /// <summary>Where a three-winding transformer has its no-load losses: hv, mv, lv or star.</summary>
    public string LossSide(Element trafo) =>
        (trafo.Text("loss_side") is { Length: > 0 } own ? own : lossSide).ToLowerInvariant();

    private static void WarnOfUnmodelled(Element stored)
    {
        if (stored.Flag("tdpf") == true)
        {
            stored.Warn($"asks for tdpf, which is not modelled.",
                "A line's resistance does not follow its current or the weather.");
        }

        if (stored.Flag("ac") == false)
        {
            stored.Warn($"sets ac to false, but a DC power flow is not modelled.", "The results are those of the AC one.");
        }

        if (stored.Text("trafo_loading") == "current")
        {
            stored.Warn($"asks for trafo_loading by current, which is not applied.",
                "For limits and loadings by current, give 'branch_limits: current' or --branch-limits current.");
        }
    }
}
