using FlexSim.Actors.Protocol;
using FlexSim.Models.Input;
using FlexSim.Simulation.Offers;
using FlexSim.Simulation.Tests.Hosting;

namespace FlexSim.Simulation.Tests.Offers;

public sealed class PeriodOfferTests : RunTest
{
    [Fact]
    public async Task It_is_the_offer_that_a_run_makes_or_repeats_in_that_period()
    {
        var scenario = Write(3, "load: 1", Town("town", 2, $"load: [1, 0.6, 0.6], {Engine}")) with { Seed = 5 };
        RegionJob Job(int period) => new PeriodOffer(scenario, scenario.Dsos[0], period).Job();

        var (_, periods) = await RunAsync(scenario);

        Assert.Equal([0, 1, 1], periods.Select(period => Job(period.Period).SeedPeriod));
        Assert.Equal(periods[2].Dsos[0].Offer!.ToData(), Job(2).Run(_ => { }, default).Result.Offer!.ToData());
        Assert.NotEqual(periods[0].Dsos[0].Offer!.ToData(), periods[2].Dsos[0].Offer!.ToData());
        Assert.Contains("from 0 to 2", Assert.Throws<InputException>(() => Job(3)).Message);
    }

    [SkippableTheory, InlineData(""), InlineData("outlook: {horizon: 3h}")]
    public async Task It_knows_needs_tap_changers_and_the_outlook(string outlook)
    {
        var scenario = Taps.Substation.Depot(Temp, outlook);

        var (_, periods) = await RunAsync(scenario);

        var offer = new PeriodOffer(scenario, scenario.Dsos[0], 0).Job().Run(_ => { }, default).Result.Offer!;
        Assert.NotNull(offer.Ladder);
        Assert.Equal(periods[0].Dsos[0].Offer!.ToData(), offer.ToData());
    }
}
