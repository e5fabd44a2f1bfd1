using FlexSim.Models;

namespace FlexSim.Simulation.Scenarios.Starter;

/// <summary>Seeded draws for one part of a generated scenario, so that adding a DSO leaves the others as they are.</summary>
internal sealed class Dice(long seed, string part, int index)
{
    private readonly Random random = new(Seeds.Derive(seed, part, index));

    public double Between(double least, double most) => least + (most - least) * random.NextDouble();

    /// <summary>A whole number, both ends included.</summary>
    public int Whole(int least, int most) => random.Next(least, most + 1);

    public bool Chance(double probability) => random.NextDouble() < probability;

    public T Pick<T>(IReadOnlyList<T> items) => items[random.Next(items.Count)];
}
