namespace FlexSim.Simulation.Profiles;

internal static class Caches
{
    public static TValue Cached<TKey, TValue>(this Dictionary<TKey, TValue> cache, TKey key, Func<TValue> make)
        where TKey : notnull => cache.TryGetValue(key, out var known) ? known : cache[key] = make();
}
