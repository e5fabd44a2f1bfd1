using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Offers;

/// <summary>The offer that a run would make for a DSO in a period, with its units in their initial state.</summary>
internal sealed class PeriodOffer(Scenario scenario, DsoEntry dso, int period)
{
    /// <exception cref="InputException">The scenario has no such period.</exception>
    public RegionJob Job() => period < scenario.Time.Periods
        ? new RegionJob(dso.Name, FeederAt(period), dso.Plan.Offer)
        {
            Seed = scenario.Seed,
            Period = period,
            SeedPeriod = MadeIn(),
        }
        : throw new InputException(
            "--period", 0, $"The scenario has no period {period}.", $"Its periods count from 0 to {scenario.Time.Periods - 1}.");

    /// <summary>Why a run would not send this offer.</summary>
    public IEnumerable<InputError> Warnings()
    {
        if (SchemeCatalog.KindOf(scenario.Scheme) is { UsesOffers: false } kind)
        {
            yield return new("scheme", 0, $"The scheme {kind.Name} makes no offers.", "This is the single round's.");
        }

        if (dso.Plan.IsSilent(period))
        {
            yield return new("--period", 0, $"'{dso.Name}' is silent in period {period}.", "This is what it could have offered.");
        }
    }

    private Feeder FeederAt(int when) => dso.Plan.FeederAt(when, dso.Plan.InitialStates, scenario.Time.StepHours);

    /// <summary>A DSO whose feeder has not changed repeats its last offer, which has the seed of an earlier period.</summary>
    private int MadeIn()
    {
        var (first, inputs) = (period, Disclosures.Of(0, dso.Name, FeederAt(period), null));
        while (first > 0 && !dso.Plan.IsSilent(first - 1)
            && Disclosures.Of(0, dso.Name, FeederAt(first - 1), null).Equals(inputs))
        {
            first--;
        }

        return first;
    }
}
