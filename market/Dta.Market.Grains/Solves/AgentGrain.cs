namespace Dta.Market.Grains;

/// <summary>What the members of a team have in common.</summary>
internal abstract class AgentGrain : Grain, IAgentGrain
{
    protected int Number => (int)this.GetPrimaryKeyLong(out _);

    protected string Node => GrainContext.Address.SiloAddress!.Endpoint.ToString();

    public virtual Task LeaveAsync()
    {
        DeactivateOnIdle();
        return Task.CompletedTask;
    }
}
