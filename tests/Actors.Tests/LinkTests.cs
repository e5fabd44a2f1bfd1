using FlexSim.Actors.Links;
using FlexSim.Actors.Protocol;

namespace FlexSim.Actors.Tests;

public sealed class LinkTests
{
    private const int Draws = 4000;

    private static IEnumerable<Exchange> Messages =>
        Enumerable.Range(0, Draws).Select(n => new Exchange { Period = n / 50, Round = n % 50, Dso = "north" });

    [Fact]
    public void A_message_takes_the_latency_and_its_size_over_the_rate()
    {
        // The name is 7 bytes; the signal is 4 bytes of framing and 8 for each number.
        var message = new Exchange { Dso = "north", Signal = new SignalData { Values = { 1, 2, 3 } } };

        var passage = new Link(new LinkData { LatencySeconds = 0.05, KbitPerS = 2 }, Seed: 1).Up(message);

        Assert.Equal((0, 0.19), (passage.LostTries, passage.LinkSeconds));
    }

    [Fact]
    public void Tries_are_lost_at_the_given_rate_and_each_costs_the_wait_for_it()
    {
        var link = new Link(new LinkData { LatencySeconds = 0.1, Loss = 0.3, ResendAfterSeconds = 2 }, Seed: 1);

        var passages = Messages.Select(link.Down).ToList();

        Assert.Equal(0.3, passages.Sum(passage => passage.LostTries) / passages.Sum(passage => passage.LostTries + 1.0), 0.02);
        Assert.Equal(0.09, passages.Count(passage => passage.LostTries >= 2) / (double)Draws, 0.015);
        Assert.All(passages, passage => Assert.Equal(0.1 + 2 * passage.LostTries, passage.LinkSeconds, 1e-9));
    }

    [Fact]
    public void Jitter_is_even_and_differs_by_seed_and_direction_only()
    {
        var link = new Link(new LinkData { LatencySeconds = 1, JitterSeconds = 0.5 }, Seed: 1);

        var seconds = Times(link.Up);

        Assert.All(seconds, time => Assert.InRange(time, 1, 1.5));
        Assert.Equal(0.2, seconds.Count(time => time < 1.1) / (double)Draws, 0.02);
        Assert.Equal(seconds, Times(link.Up));
        Assert.NotEqual(seconds, Times(link.Down));
        Assert.NotEqual(seconds, Times((link with { Seed = 2 }).Up));

        static List<double> Times(Func<Exchange, Passage> carry) => [.. Messages.Select(message => carry(message).LinkSeconds)];
    }

    [Fact]
    public void Nothing_is_tried_or_waited_for_after_the_gate()
    {
        var settings = new LinkData { LatencySeconds = 0.6, Loss = 0.5, ResendAfterSeconds = 1, GateSeconds = 2.5 };
        var link = new Link(settings, Seed: 1);

        var late = Messages.Where(link.MissesGate).Select(link.Up).ToList();

        // Tries start at 0, 1 and 2 s, and only the first two can arrive in time.
        Assert.Equal(0.25, late.Count / (double)Draws, 0.02);
        Assert.All(late, passage => Assert.Equal((2, 2.5), (passage.LostTries, passage.LinkSeconds)));
    }
}
