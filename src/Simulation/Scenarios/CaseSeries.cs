using FlexSim.Models.Grids.Readers;
using FlexSim.Models.Planning;
using FlexSim.Simulation.Profiles;
using FlexSim.Simulation.Scenarios.Yaml;
using NodaTime;

namespace FlexSim.Simulation.Scenarios;

/// <summary>Samples the profiles that an operator's case brings.</summary>
internal sealed class CaseSeries
{
    private readonly Node keys;
    private readonly CaseProfiles? profiles;
    private readonly Sources sources;
    private readonly Horizon? horizon;
    private readonly ProfileRequest request;
    private readonly Dictionary<(CaseTable, string), Series> sampled = [];

    public CaseSeries(Node keys, CaseDetails? details, Sources sources, Horizon? horizon)
    {
        (this.keys, profiles, this.sources, this.horizon) = (keys, details?.Profiles, sources, horizon);

        // A scenario that names no zone reads the clock as the case does.
        request = new ProfileRequest
        {
            Zone = DateTimeZoneProviders.Tzdb[CaseProfiles.Zone],
            Start = sources.Problems.Stamp(keys["case_start"])
                ?? (horizon is { HasStart: true, HasZone: false } ? new Stamp(horizon.Time.TimeOf(0).LocalDateTime, null) : null),
        };
        if (keys["case_start"] is { } start && details is { Profiles: null })
        {
            sources.Problems.Add(start, "'case_start' is given, but the case brings no profiles.", "Leave this key out.");
        }
    }

    /// <summary>The case's loads with their factors; none if it has no profiles for them.</summary>
    public List<ProfiledLoad> Loads() => profiles?.LoadTable is not { } table ? [] : [.. profiles.Loads.Select(load =>
        new ProfiledLoad(load.Bus, load.Power, Column(table, load.ActiveColumn), Column(table, load.ReactiveColumn)))];

    /// <summary>The availability of one of the case's generators; null for one that does not follow the weather.</summary>
    public Series? Availability(string generator) => profiles?.Availabilities.GetValueOrDefault(generator) is { } column
        ? new Series([.. Column(profiles.AvailabilityTable, column).Values.Select(share => Math.Clamp(share, 0, 1))])
        : null;

    private Series Column(CaseTable? table, string column)
    {
        if (table is null || column == "" || horizon is null)
        {
            return Series.One;
        }

        if (!sampled.TryGetValue((table, column), out var series))
        {
            var values = sources.Profile(table, keys["case"]!, request with { Column = column }, horizon);
            series = sampled[(table, column)] = values is null ? Series.One : new Series(values);
        }

        return series;
    }
}
