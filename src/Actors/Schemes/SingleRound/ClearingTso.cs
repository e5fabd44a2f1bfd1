namespace FlexSim.Actors.Schemes.SingleRound;

/// <summary>Clears the offers as they came.</summary>
internal sealed class ClearingTso : ITsoSide
{
    public TsoMove Answer(TsoTurn turn) => TsoMove.Settle(turn.Clear([.. turn.Messages.Select(message => message.Offer!)]));
}
