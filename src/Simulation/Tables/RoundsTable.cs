using FlexSim.Simulation.ReadModel;

namespace FlexSim.Simulation.Tables;

/// <summary>Each round of each period as the TSO saw it: how long the links took, and how far the sides were apart.</summary>
internal sealed class RoundsTable(string folder) : Table(folder, "rounds.csv", "round,link_seconds,primal_residual,dual_residual")
{
    protected override void Write(Round round)
    {
        foreach (var step in round.TsoSteps)
        {
            Row().Whole(step.Round).Number(step.LinkSeconds).Number(step.Residuals?.Primal).Number(step.Residuals?.Dual).EndRow();
        }
    }
}
