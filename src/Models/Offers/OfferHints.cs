using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers.Economic;

namespace FlexSim.Models.Offers;

/// <summary>What a DSO knows from earlier periods that makes an economic offer quicker. The default is nothing.</summary>
/// <param name="Focus">The terms to expect.</param>
/// <param name="Region">The shape of an offer for a feeder that differs from this one in its units' costs only.</param>
internal readonly record struct OfferHints(Focus? Focus, OfferShape? Region);
