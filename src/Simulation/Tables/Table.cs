using FlexSim.Actors.Protocol;
using FlexSim.Simulation.Formats;
using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>One of a run's CSV tables. Every row starts with the period and its time.</summary>
internal abstract class Table(string folder, string name, string columns) : IDisposable
{
    private byte[] stamp = [];

    public CsvTable Csv { get; } = new(Path.Combine(folder, name), $"period,time,{columns}");

    /// <param name="round">The period.</param>
    /// <param name="periodAndTime">Its first two cells, encoded.</param>
    public void Add(Round round, byte[] periodAndTime)
    {
        stamp = periodAndTime;
        Write(round);
    }

    public void Dispose() => Csv.Dispose();

    protected abstract void Write(Round round);

    protected CsvTable Row() => Csv.Cells(stamp);
}

internal static class PointCells
{
    public static CsvTable Point(this CsvTable row, PointData? point) =>
        row.Number(point?.PMw).Number(point?.QMvar).Number(point?.VPu);
}
