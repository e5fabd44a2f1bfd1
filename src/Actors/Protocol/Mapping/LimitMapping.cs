using FlexSim.Models.Grids;

namespace FlexSim.Actors.Protocol;

internal static class LimitMapping
{
    public static LimitsData ToData(this IEnumerable<BindingLimit> limits) => new()
    {
        Binding =
        {
            limits.Select(
                limit => new LimitData { Kind = (int)limit.Kind, Position = limit.Position, ShadowPrice = limit.ShadowPrice }),
        },
    };
}
