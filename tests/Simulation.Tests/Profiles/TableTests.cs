using FlexSim.Simulation.Profiles;

namespace FlexSim.Simulation.Tests.Profiles;

public sealed class TableTests : IDisposable
{
    private const string Time = "start: 2024-01-15 00:00, zone: UTC, periods: 2";

    private const string Long = "time,Name,Node ID,Kind,v¶2024-01-15 00:00,WEST,7,a,8¶2024-01-15 00:00,EAST,12,a,1¶"
        + "2024-01-15 00:00,EAST,12,,5¶2024-01-15 01:00,EAST,12,,6¶2024-01-15 01:00,EAST,12,a,2¶2024-01-15 01:00,WEST,7,a,9";

    private readonly ProfileBench bench = new();

    public void Dispose() => bench.Dispose();

    [Theory]
    [InlineData("where: {Name: WEST}, column: v", 8, 9)]
    [InlineData("where: {name: east, Kind: a}, column: v", 1, 2)]
    [InlineData("where: {Kind: ''}, column: v", 5, 6)]
    [InlineData("where: {Node ID: 7.0}", 8, 9)]
    [InlineData("where: {Node ID: 12, Kind: a}, normalize: peak", 0.5, 1)]
    public void Where_picks_one_series_of_a_long_table(string keys, double first, double second) =>
        Assert.Equal([first, second], bench.Quietly(Long, Time, keys));

    [Theory]
    [InlineData("column: v", "pick one with 'where', such as {Name: WEST}")]
    [InlineData("column: v, where: {Name: EAST}", "such as {Kind: a}")]
    [InlineData("column: v, where: {Name: EATS}", "Did you mean 'EAST'?")]
    [InlineData("column: v, where: {Nmae: EAST}", "Did you mean 'Name'?")]
    [InlineData("column: v, where: {Name: WEST, Node ID: 12}", "No row has all")]
    [InlineData("column: v, where: EAST", "'where: {Name: EAST}'")]
    [InlineData("column: v, where: {Name: [EAST, WEST]}", "one cell for each column")]
    [InlineData("column: v, sheet: Data", "text file")]
    public void A_wrong_choice_of_rows_is_explained(string keys, string words) =>
        Assert.Contains(words, bench.Refusal(Long, Time, keys).ToString());

    [Theory]
    [InlineData("Hour\tv\tw¶1\t1\t0¶2\t2\t0¶3\t3\t0¶¶Totals by type¶Hour\tx\ty¶1\t7\t7¶2\t7\t7")]
    [InlineData("01/15/24\t\tBy source¶\tHour\t\tx¶\t1\t\t7¶\t2\t\t7¶\t3\t\t7¶¶\t\tBy type¶\tHour\t\tv¶\t1\t\t1¶\t2\t\t2")]
    [InlineData("time,x¶2024-01-15,7¶2024-01-16,7¶2024-01-17,7¶¶time,v¶,MW¶2024-01-15 00:00,1¶2024-01-15 01:00,2")]
    [InlineData("time,v¶2024-01-15 00:00,1¶2024-01-15 01:00,2¶¶Day,Mean,Peak¶2024-01-15,1.5,2")]
    [InlineData("time,v¶2024-01-15 00:00,1¶¶Second export¶time,v¶2024-01-15 01:00,2")]
    [InlineData("Latitude (decimal degrees): 47¶month,year¶1,2024¶2,2011¶3,2007¶time(UTC),v,w¶20240115:0000,1,0¶20240115:0100,2,0¶¶v: Power (W)")]
    [InlineData("station,v¶12,400¶¶time,v¶2024-01-15 00:00,1¶2024-01-15 01:00,2")]
    [InlineData("C,NEMP.WORLD,DISPATCHIS,AEMO,PUBLIC,2024/01/15,10:00:10,12¶I,DISPATCH,CASE,1,SETTLEMENTDATE,RUNNO¶D,DISPATCH,CASE,1,\"2024/01/15 11:00:00\",1¶I,DISPATCH,PRICE,5,SETTLEMENTDATE,REGIONID,v¶D,DISPATCH,PRICE,5,\"2024/01/15 11:00:00\",SA1,1¶D,DISPATCH,PRICE,5,\"2024/01/15 12:00:00\",SA1,2¶C,\"END OF REPORT\",7")]
    [InlineData("\"C\",\"Report generated: 01/14/2024 13:07:54 EST\"¶\"H\",\"Date\",\"Hour Ending\",\"v\"¶\"H\",\"Date\",\"HE\",\"MWh\"¶\"D\",\"01/15/2024\",\"01\",1¶\"D\",\"01/15/2024\",\"02\",2¶\"T\",\"2 lines\"")]
    [InlineData("time,area,v¶2024-01-15 00:00,BZN|DE,1¶2024-01-15 01:00,BZN|DE,2")]
    [InlineData("\"MTU\",\"Area\",\"v\"¶\"15/01/2024 00:00 - 15/01/2024 01:00\",\"BZN|DE\",\"1\"¶\"15/01/2024 01:00 - 15/01/2024 02:00\",\"BZN|DE\",\"2\"")]
    [InlineData("time,note,v¶2024-01-15 00:00,\"a;1;b\tc\",1¶2024-01-15 01:00,\"a;1;b\tc\",2")]
    [InlineData("time;note;v¶2024-01-15 00:00;\"a|b, c\";1,0¶2024-01-15 01:00;\"a|b;\"\"c\"\"\";2,0")]
    public void The_column_is_found_among_other_tables_and_separators(string text) =>
        Assert.Equal([1, 2], bench.Quietly(text, Time, "column: v"));

    [Fact]
    public void Of_two_tables_with_the_column_the_first_is_read_and_the_second_named()
    {
        var read = bench.Read("Actual¶Hour,v¶1,1¶2,2¶Forecast¶Hour,v¶1,7¶2,8", Time, "column: v");

        Assert.Equal([1, 2], read.Values);
        Assert.Equal(6, Assert.Single(read.Warnings).Line);
    }

    [Theory]
    [InlineData("meter changed,values estimated")]
    [InlineData("yesterday,4")]
    public void A_damaged_row_does_not_begin_a_table(string row) =>
        Assert.Equal(
            5, bench.Refusal(
                $"time,v¶2024-01-15 00:00,1¶2024-01-15 01:00,2¶2024-01-15 02:00,3¶{row}¶2024-01-15 04:00,5", Time).Line);

    [Theory]
    [InlineData("MTU (UTC),v¶01/02/2024 00:00,1", "2024-02-01")]
    [InlineData("datetime_beginning_utc,v¶01/02/2024 00:00,1", "2024-01-02")]
    [InlineData("Date (MM/DD/YYYY),Time,v¶01/02/2024,00:00,1", "2024-01-02")]
    public void The_header_may_settle_the_order_of_day_and_month(string text, string day) =>
        Assert.Equal([1], bench.Quietly(text, $"start: {day} 00:00"));

    [Fact]
    public void The_account_says_how_the_rows_were_read()
    {
        const string Text = "REGION,SETTLEMENTDATE,v¶SA1,2024/02/14 08:05:00,3¶VIC1,2024/02/14 08:05:00,9¶"
            + "SA1,2024/02/14 08:10:00,4¶SA1,2024/02/14 08:15:00,6";

        var account = bench.Read(Text, "start: 2024-02-13 22:05, zone: UTC, step: 10m", "where: {REGION: SA1}, scale: 2").Account;

        Assert.Equal(("UTC+10", StampSide.End, 3), (account.Zone, account.Stamps, account.Rows));
        Assert.Equal(("2024-02-14T08:00:00+10:00", "2024-02-14T08:15:00+10:00"), (account.From, account.To));
        Assert.Equal([300], account.StepsSeconds);
        Assert.Equal(new FirstPeriod(4, "2024/02/14 08:10:00", 4, 10), account.FirstPeriod);
        Assert.Contains("AEMO", account.ZoneReason);
    }
}
