using FlexSim.Actors.Dso;
using FlexSim.Actors.Protocol;
using FlexSim.Actors.Schemes.Catalog;
using FlexSim.Actors.Tso;
using FlexSim.Actors.Wiring;
using FlexSim.Models.Grids;
using FlexSim.Models.Input;
using FlexSim.Simulation.Scenarios;

namespace FlexSim.Simulation.Offers;

/// <summary>
/// The offer that a run would make for a DSO in a period, with its units in their initial state. If they plan, an outlook is held
/// from that period on.
/// </summary>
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

    private bool Plans => scenario.Outlook is not null && dso.Plan.Units.Any(unit => unit.IsCoupled);

    private Feeder FeederAt(int when)
    {
        var run = new RunInfo
        {
            Seed = scenario.Seed,
            StepMs = (long)Math.Round(scenario.Time.Step.TotalMilliseconds),
            Periods = scenario.Time.Periods,
            FirstPeriod = when,
            Outlook = Plans ? scenario.Outlook : null,
        };
        var dsos = scenario.Dsos.ToList();
        var connections = dsos.ConvertAll(entry => new Connection { Dso = entry.Name, PccBus = entry.PccBus });
        return DirectPlay.Guided(
            SchemeCatalog.Make(scenario.Scheme),
            new TsoState(run, scenario.Tso, connections, Deadline: null, when),
            dsos.ConvertAll(entry => DsoState.Before(run, entry.Name, entry.Plan, entry.Plan.InitialStates, when)),
            dsos.FindIndex(entry => entry.Name == dso.Name),
            CancellationToken.None).ExpectedFeeder();
    }

    /// <summary>A DSO whose feeder has not changed repeats its last offer, which has the seed of an earlier period.</summary>
    private int MadeIn()
    {
        if (Plans)
        {
            return period;
        }

        var (first, inputs) = (period, Disclosures.Of(0, dso.Name, FeederAt(period), null));
        while (first > 0 && !dso.Plan.IsSilent(first - 1)
            && Disclosures.Of(0, dso.Name, FeederAt(first - 1), null).Equals(inputs))
        {
            first--;
        }

        return first;
    }
}
