using FlexSim.Models.Flexibility;

namespace FlexSim.Actors.Runtime;

/// <summary>What one process gives to the actors that it hosts.</summary>
/// <param name="Solvers">The threads for solves.</param>
/// <param name="Health">Where faults go.</param>
/// <param name="OfferMethod">Replaces the built-in offer methods.</param>
internal sealed record Workplace(SolverPool Solvers, Health Health, IOfferMethod? OfferMethod = null);
