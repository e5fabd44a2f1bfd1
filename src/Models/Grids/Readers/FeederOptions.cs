namespace FlexSim.Models.Grids.Readers;

/// <summary>How a case becomes a feeder.</summary>
internal sealed record FeederOptions
{
    public bool CloseOpenBranches { get; init; }

    public double MinPccVoltagePu { get; init; } = 0.95;

    public double MaxPccVoltagePu { get; init; } = 1.05;

    /// <summary>The reference bus that is the PCC, where the case has several.</summary>
    public int? Pcc { get; init; }

    /// <summary>The same by its name in the file.</summary>
    public string? PccName { get; init; }

    /// <summary>The number of the bus that is named as the PCC, if one is.</summary>
    public int? PccIn(Grid grid, Findings findings)
    {
        if (PccName is null)
        {
            return Pcc;
        }

        var named = new PartNames([.. grid.Buses.Select(bus => bus.Name)]).Find(PccName).ConvertAll(k => grid.Buses[k]);
        if (named.Count != 1)
        {
            var references = grid.Buses.Where(bus => bus.Type == BusType.Reference).ToList();
            findings.Error(0, $"'pcc' is '{PccName}', which names {(named.Count == 0 ? "no bus" : Topology.Name(named))}.",
                references.Count == 0 ? "Give a bus's number."
                    : $"The case meets an upstream grid at {Topology.Name(references)}.");
            findings.ThrowIfAnyError();
        }

        return named[0].Number;
    }
}
