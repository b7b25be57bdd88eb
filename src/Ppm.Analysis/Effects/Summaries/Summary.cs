namespace Ppm.Analysis.Effects;

/// <summary>What a caller needs to know of a method, in terms of the method's inputs. Its size is bounded.</summary>
internal sealed class Summary
{
    /// <summary>What it may do to the caller's memory. Each access has its other atoms to itself.</summary>
    public List<Access> Accesses { get; init; } = [];

    /// <summary>What goes wrong unless the arguments keep two accesses apart.</summary>
    public List<Hazard> Hazards { get; init; } = [];

    public List<Note> Notes { get; init; } = [];

    /// <summary>The arguments whose objects it changes.</summary>
    public List<Slot> Changed { get; init; } = [];

    /// <summary>The result, and the new values of ref parameters and of the receiver.</summary>
    public Dictionary<Slot, Value> Outputs { get; init; } = [];

    /// <summary>What is known of the outputs.</summary>
    public Fact OnReturn { get; init; } = Fact.True;

    /// <summary>What it has certainly written, in the caller's capsule, when it returns.</summary>
    public List<Region> Written { get; init; } = [];
}
