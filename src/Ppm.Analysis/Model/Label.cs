namespace Ppm.Analysis.Model;

/// <summary>The target of a jump.</summary>
public sealed class Label(string name, int tryDepth) : ICodePart
{
    public string Name { get; } = name;

    public bool IsJumpedTo { get; internal set; }

    /// <summary>How many try regions enclose it. A jump from a deeper one passes their finally blocks.</summary>
    internal int TryDepth { get; } = tryDepth;

    /// <summary>Where the exception goes, if this is the start of a handler.</summary>
    internal Variable? Exception { get; init; }
}
