using Ppm.Simulation;

namespace Ppm;

public sealed partial class Machine
{
    /// <summary>
    /// The picture of the latest run, if <see cref="SimulationOptions.RecordTimeline"/> is set; else null.
    /// </summary>
    public Timeline? LastTimeline => (engine as SimulatedEngine)?.LastTimeline;

    /// <summary>The paper's machine, in this process: it injects faults, counts costs and checks the program.</summary>
    /// <exception cref="ArgumentOutOfRangeException">An option is outside its range.</exception>
    public static Machine Simulate(SimulationOptions? options = null)
    {
        options ??= new();
        options.Validate();
        return new(new SimulatedEngine(options, new RandomAdversary(options)));
    }
}
