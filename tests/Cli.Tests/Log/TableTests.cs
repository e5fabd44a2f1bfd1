using System.Text.Json;
using FlexSim.Simulation.Results;

namespace FlexSim.Cli.Tests.Log;

/// <summary>The tables against the scenario's own numbers and against each other.</summary>
[Collection(nameof(RecordedRun))]
public sealed class TableTests(RecordedRun run)
{
    private const double StepHours = 0.5;

    private JsonElement Summary => JsonElement.Parse(File.ReadAllText(Path.Combine(run.Folder, "summary.json")));

    [Theory]
    [InlineData("periods.csv", "period,time,status,coordinated_cost,centralized_cost,gap_percent,exchange_bytes,")]
    [InlineData("setpoints.csv", "period,time,dso,p_mw,q_mvar,v_pu,delivered_p_mw,delivered_q_mvar,status,")]
    [InlineData("dispatch.csv", "period,time,operator,unit,bus,p_mw,q_mvar,cost,stored_mwh,bus_name,curtailed_mw")]
    public void Columns_keep_their_names_and_order(string table, string start) =>
        Assert.StartsWith(start, File.ReadAllText(Path.Combine(run.Folder, table)));

    [Fact]
    public void A_failed_period_names_its_operator_and_repeats_no_number()
    {
        var periods = Table("periods.csv");

        Assert.Equal(
            ["ok", "ok", "silent", "ok", "no_region", "ok", "clearing_failed", "ok"], periods.Select(row => row["status"]));
        Assert.Equal(["", "", "south", "", "north", "", "tso", ""], periods.Select(row => row["operator"]));
        Assert.All(periods.Where(row => row["status"] != "ok"), row =>
        {
            Assert.Equal("", row["coordinated_cost"] + row["gap_percent"] + row["value_captured_percent"]);
            Assert.NotEmpty(row["cause"]);
        });
        var failed = Table("setpoints.csv").Where(row => row["status"] != "ok").ToList();
        Assert.Equal(["2 south", "4 north", "6 north", "6 south"], failed.Select(row => $"{row.Period} {row["dso"]}"));
        Assert.All(failed, row => Assert.Equal("", row["p_mw"] + row["v_pu"] + row["delivered_p_mw"] + row["price_per_mwh"]));
        Assert.All((string[])["dispatch.csv", "voltages.csv", "loadings.csv", "prices.csv", "payments.csv"],
            table => Assert.DoesNotContain(Table(table), row => row.Period == 6));
    }

    [Fact]
    public void The_summary_file_has_every_property_of_the_summary() => Assert.Equal(
        typeof(RunSummary).GetProperties().Select(property => JsonNamingPolicy.SnakeCaseLower.ConvertName(property.Name)),
        Summary.EnumerateObject().Select(key => key.Name));

    [Fact]
    public void Times_follow_the_clock_change() => Assert.Equal(
        ["2025-10-26T02:30:00+02:00", "2025-10-26T02:00:00+01:00"], Table("periods.csv")[3..5].Select(row => row["time"]));

    [Fact]
    public void Costs_are_the_units_own_curves_times_the_step()
    {
        var dispatch = Table("dispatch.csv");
        Assert.All(dispatch.Where(row => row["unit"] == "gen1"), row =>
            Assert.Equal(
                (0.3 * Math.Pow(row.Number("p_mw"), 2) + 26.4575131 * row.Number("p_mw")) * StepHours, row.Number("cost"), 1e-6));
        Assert.All(dispatch.Where(row => row["unit"] == "marker-engine"), row =>
            Assert.Equal(
                (1.5 * Math.Pow(row.Number("p_mw"), 2) + 37 * row.Number("p_mw")) * StepHours, row.Number("cost"), 1e-9));

        var feasible = Table("periods.csv").Where(row => row["status"] == "ok").ToList();
        Assert.All(feasible, period => Assert.Equal(
            dispatch.Where(row => row.Period == period.Period)
                .Sum(row => row.Number("cost")), period.Number("coordinated_cost"), 1e-9));
        var (coordinated, centralized, baseline) = (Total("coordinated_cost"), Total("centralized_cost"), Total("baseline_cost"));
        Assert.Equal(coordinated, Summary.GetProperty("coordinated_cost").GetDouble(), 1e-9);
        Assert.Equal(centralized, Summary.GetProperty("centralized_cost").GetDouble(), 1e-9);
        Assert.Equal(100 * (coordinated / centralized - 1), Summary.GetProperty("gap_percent").GetDouble(), 1e-9);
        Assert.Equal(100 * (baseline - coordinated) / (baseline - centralized),
            Summary.GetProperty("value_captured_percent").GetDouble(), 1e-6);
        Assert.Equal(5, Summary.GetProperty("feasible_periods").GetInt32());

        double Total(string column) => feasible.Sum(row => row.Number(column));
    }

    [Fact]
    public void The_battery_balances()
    {
        var storedMwh = 0.9;
        foreach (var row in Table("dispatch.csv").Where(row => row["unit"] == "marker-battery"))
        {
            storedMwh -= StepHours * (row.Number("p_mw") > 0 ? row.Number("p_mw") / 0.93 : row.Number("p_mw") * 0.93);
            Assert.Equal(storedMwh, row.Number("stored_mwh"), 1e-6);
        }

        Assert.NotEqual(0.9, storedMwh, 0.01);
    }

    [Fact]
    public void The_grid_tables_agree_with_the_setpoints()
    {
        var setpoint = Table("setpoints.csv").Single(row => row.Period == 1 && row["dso"] == "north");
        var (p, q) = (setpoint.Number("delivered_p_mw"), setpoint.Number("delivered_q_mvar"));
        Row At(string table, params (string Column, string Value)[] keys) =>
            Table(table).Single(row => row.Period == 1 && keys.All(key => row[key.Column] == key.Value));

        Assert.Equal(setpoint.Number("v_pu"), At("voltages.csv", ("operator", "tso"), ("bus", "2")).Number("v_pu"), 1e-6);
        Assert.Equal(setpoint.Number("v_pu"), At("voltages.csv", ("operator", "north"), ("bus", "1")).Number("v_pu"), 1e-6);
        Assert.InRange(At("voltages.csv", ("operator", "north"), ("bus", "70913")).Number("v_pu"), 0.93, 1.0601);
        var head = At("loadings.csv", ("operator", "north"), ("branch", "1"));
        Assert.Equal(double.Hypot(p, q), head.Number("flow_mva"), 0.05);
        Assert.Equal(100 * head.Number("flow_mva") / 6, head.Number("loading_percent"), 1e-4);
        Assert.Equal("", At("loadings.csv", ("operator", "tso"), ("branch", "3"))["loading_percent"]);

        // The price at a generator between its limits is its marginal cost.
        Assert.Equal(0.6 * At("dispatch.csv", ("unit", "gen1")).Number("p_mw") + 26.4575131,
            At("prices.csv", ("bus", "1")).Number("price_per_mwh"), 1e-3);
        var price = At("prices.csv", ("bus", "2"));
        Assert.Equal(
            (p * price.Number("price_per_mwh") + q * price.Number("price_per_mvarh")) * StepHours,
            At("payments.csv", ("dso", "north")).Number("payment"),
            1e-9);
    }

    [Fact]
    public void The_baseline_overloads_the_weak_line_in_the_sun()
    {
        // In period 3 the roof gives 1.6 MW beside a load of 0.2 + j0.05, on a line of 1.2 MVA and a base of 10 MVA.
        var violation = Assert.Single(Table("violations.csv"), row => row.Period == 3 && row["source"] == "baseline");

        Assert.Equal("south", violation["operator"]);
        Assert.Equal((double.Hypot(1.4, 0.05) - 1.2) / 10, violation.Number("excess_pu"), 1e-3);
        Assert.Equal(
            ["0", "1"], Table("periods.csv").Where(row => row.Period is 0 or 3).Select(row => row["baseline_violations"]));
    }

    [Fact]
    public void Communication_adds_up()
    {
        var links = Table("communication.csv").ToLookup(row => row["scheme"]);

        // 16 offers less the two not made, and setpoints for those in the seven periods that cleared.
        Assert.Equal(14 + 12, Summary.GetProperty("exchange_messages").GetInt32());
        Assert.Equal(14 + 12, links["coordinated"].Sum(row => row.Number("messages")));
        Assert.Equal(Summary.GetProperty("exchange_bytes").GetDouble(), links["coordinated"].Sum(row => row.Number("bytes")));
        Assert.Equal(
            Summary.GetProperty("exchange_bytes").GetDouble(), Table("periods.csv").Sum(row => row.Number("exchange_bytes")));
        Assert.Equal(Summary.GetProperty("centralized_bytes").GetDouble(), links["centralized"].Sum(row => row.Number("bytes")));
    }

    [Fact]
    public void A_name_that_looks_like_a_formula_stays_text() =>
        Assert.Contains(Table("dispatch.csv"), row => row["unit"] == "'=private, \"roof\"");

    [Fact]
    public void The_library_reads_what_the_tables_hold()
    {
        var results = RunResults.Open(run.Folder);
        var periods = results.ReadPeriods().ToList();

        Assert.Equal(run.Printed, results.Summary.ToJson());
        Assert.Equal(Table("periods.csv").Select(row => row["status"]), periods.Select(period => period.Status));
        Assert.Equal(Table("dispatch.csv").Select(row => row.Number("p_mw")),
            periods.SelectMany(period => period.Dispatch).Select(unit => unit.PMw));
        var north = periods[0].Dsos[0];
        Assert.Equal(Table("setpoints.csv")[0].Number("q_mvar"), north.Setpoint!.Value.Q);
        Assert.True(north.Offer!.Contains(north.Setpoint.Value, 1e-6));
        Assert.Null(periods[2].Dsos[1].Setpoint);
    }

    private List<Row> Table(string name) => RecordedRun.Table(run.Folder, name);
}
