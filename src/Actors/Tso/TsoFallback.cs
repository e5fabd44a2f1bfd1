using FlexSim.Actors.Protocol;
using FlexSim.Models.Grids;

namespace FlexSim.Actors.Tso;

/// <summary>What the TSO assumes of the DSOs with <c>fallback: last</c> that are out of the period.</summary>
/// <param name="State">The TSO.</param>
/// <param name="Grid">Its grid in the period.</param>
/// <param name="Places">Those DSOs.</param>
internal sealed record TsoFallback(TsoState State, Grid Grid, int[] Places)
{
    public static TsoFallback Of(TsoState state, IReadOnlyList<Event> arrivals) => new(state, state.GridAt(state.Period),
    [
        .. state.Connections.Index()
            .Where(at => at.Item.FallsBack
                && (state.Now.Missed.ContainsKey(at.Item.Dso) || arrivals.Any(fact => fact.OfferMissed?.Operator == at.Item.Dso)))
            .Select(at => at.Index),
    ]);

    /// <summary>The grid with the assumed exchanges as fixed injections, so that no scheme needs to know of them.</summary>
    public Grid Loaded()
    {
        if (Places.Length == 0)
        {
            return Grid;
        }

        var fed = Places.ToLookup(place => State.Connections[place].PccBus, Assumed);
        return Grid with
        {
            Buses = [.. Grid.Buses.Select(bus => bus with
            {
                FixedInjectionMw = bus.FixedInjectionMw + fed[bus.Number].Sum(power => power.PMw),
                FixedInjectionMvar = bus.FixedInjectionMvar + fed[bus.Number].Sum(power => power.QMvar),
            })],
        };
    }

    /// <summary>The assumed setpoints, at the cleared voltages and prices. A DSO whose bus is dark gets none.</summary>
    public IEnumerable<Event> Setpoints(Cleared? cleared) =>
        from place in cleared is null ? [] : Places
        let bus = Grid.IndexBuses()[State.Connections[place].PccBus]
        where Grid.Buses[bus].InService
        select State.Sent(place, new Exchange
        {
            Setpoint = new SetpointData
            {
                PMw = Assumed(place).PMw,
                QMvar = Assumed(place).QMvar,
                VPu = cleared!.VoltagePu[bus],
                PricePerMwh = cleared.PricePerMwh[bus],
                PricePerMvarh = cleared.PricePerMvarh[bus],
                Assumed = true,
            },
        });

    private Power Assumed(int place) => State.LastSetpoint(place) is { } last ? new Power(last.PMw, last.QMvar) : default;
}
