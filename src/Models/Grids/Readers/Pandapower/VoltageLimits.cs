namespace FlexSim.Models.Grids.Readers.Pandapower;

/// <summary>The voltage limits that rows state; null on a side where none does.</summary>
internal readonly record struct VoltageLimits(double? MinPu, double? MaxPu)
{
    /// <summary>Where only some rows have limits, pandapower fills in 0 and 2 for the others.</summary>
    public static VoltageLimits Of(Element row) =>
        new(row.Optional("min_vm_pu") is > 0 and var min ? min : null, row.Optional("max_vm_pu") is < 2 and var max ? max : null);

    public VoltageLimits And(VoltageLimits other) => new(new[] { MinPu, other.MinPu }.Max(), new[] { MaxPu, other.MaxPu }.Min());

    /// <summary>The bus with these limits, and its own where there are none.</summary>
    public Bus On(Bus bus) => bus with { MinVoltagePu = MinPu ?? bus.MinVoltagePu, MaxVoltagePu = MaxPu ?? bus.MaxVoltagePu };
}
