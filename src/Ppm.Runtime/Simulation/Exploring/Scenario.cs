namespace Ppm.Simulation;

/// <summary>How one call of a scenario ended: with a result, as text, or with an exception.</summary>
internal sealed record Outcome(ResultText? Result, Exception? Exception)
{
    public bool Fails(Outcome expected) => Exception is not null || Result?.Hash != expected.Result?.Hash;
}

/// <summary>The user's scenario, and the machine that it is to be given.</summary>
internal sealed class Scenario(Func<Machine, object?> body, SimulationOptions options)
{
    private readonly SimulationOptions quick = options with { FindsCreationSites = false };

    // Handles hold their machine's id, so equal states have equal bytes only under one id.
    private int machineId;

    public SimulationOptions Options { get; } = options;

    /// <summary>
    /// The run that others are compared with. It has other garbage in scratch, so that reading that shows.
    /// </summary>
    public Outcome RunReference(Script plain) => Run(plain, quick with { Seed = ~quick.Seed });

    public Outcome Run(Director director, SimulationOptions? options = null)
    {
        var engine = new SimulatedEngine(options ?? quick, director, machineId);
        machineId = engine.Memory.Id;
        using var machine = new Machine(engine);
        try
        {
            return new(new(body(machine)), null);
        }
        catch (Exception exception)
        {
            return new(null, exception);
        }
    }
}
