using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Dso;

/// <summary>Puts what was measured at a DSO's units in place of its own figures.</summary>
internal static class DsoFeedback
{
    /// <summary>A reading this far past a limit, in MW or MWh, is rounding and counts as the limit.</summary>
    private const double Rounding = 1e-4;

    /// <summary>No event unless the measurement is of the period just ended, and the next has not begun.</summary>
    public static Event[] Of(DsoState state, StoreMeasurement measured)
    {
        if (measured.Units.Count == 0 || measured.Period != state.Period - 1 || state.Period == state.Run.Periods
            || state.Answer is not null || !state.Periods.TryGetValue(measured.Period, out var before))
        {
            return [];
        }

        var fed = new FedBack { States = state.Now.States.ToData() };
        var unread = state.Plan.Units.Index().ToDictionary(unit => unit.Item.Unit.Name);
        foreach (var reading in measured.Units)
        {
            var (k, unit) = unread.Remove(reading.Name, out var found) ? found : default;
            var (range, store) = (unit?.Unit.Capability, unit?.Storage);

            if (reading.HasPMw && Take(reading.PMw, range?.MinPMw, range?.MaxPMw) is { } pMw)
            {
                fed.States.LastPMw[k] = unit!.RampMwPerHour is null ? double.NaN : pMw;
                fed.States.StoredMwh[k] =
                    store?.After(measured.Period, before.States.StoredMwh[k], pMw, state.Run.StepHours) ?? 0;
            }

            if (reading.HasStoredMwh && Take(reading.StoredMwh, 0, store?.CapacityMwh) is { } mwh)
            {
                fed.States.StoredMwh[k] = mwh;
            }
        }

        return [new Event { Period = state.Period, FedBack = fed }];

        // Any unit may be off, so 0 is always within its limits.
        double? Take(double value, double? least, double? most)
        {
            double? held = least is null || most is null
                ? null
                : Math.Clamp(value, Math.Min(0, least.Value), Math.Max(0, most.Value));
            var sound = held - value is >= -Rounding and <= Rounding;
            (fed.Taken, fed.Dropped) = sound ? (fed.Taken + 1, fed.Dropped) : (fed.Taken, fed.Dropped + 1);
            return sound ? held : null;
        }
    }
}
