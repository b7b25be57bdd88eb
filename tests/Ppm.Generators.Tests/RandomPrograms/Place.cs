using System.Collections.Immutable;

namespace Ppm.Generators.Tests.RandomPrograms;

/// <summary>A local of a random program.</summary>
/// <param name="Name">Its name.</param>
/// <param name="Type">Its type, as C# spells it.</param>
/// <param name="IsWritable">False for a loop's counter, and for what a fork branch captures.</param>
/// <param name="IsForFilters">
/// A filter may use it, and so it is never passed by reference to a persistent method.
/// </param>
internal sealed record Local(string Name, string Type, bool IsWritable = true, bool IsForFilters = false);

/// <summary>What the code at some place in a random program may use.</summary>
internal sealed record Place
{
    public ImmutableList<Local> Locals { get; init; } = [];

    /// <summary>The statements that may leave from here.</summary>
    public ImmutableList<string> Jumps { get; init; } = [];

    /// <summary>Local functions from int to int.</summary>
    public ImmutableList<string> Functions { get; init; } = [];

    /// <summary>Calls of persistent methods, up to their last argument, a ref int. A # stands for an int.</summary>
    public ImmutableList<string> Callees { get; init; } = [];

    public bool AllowsBoundaries { get; init; } = true;

    public int Depth { get; init; }

    /// <summary>Sibling blocks reuse names, with other types.</summary>
    public string NextName => $"v{Depth + 9}_{Locals.Count}";

    public Place Deeper => this with { Depth = Depth - 1 };

    public Place With(Local local) => this with { Locals = Locals.Add(local) };

    public Place With(params string[] jumps) => this with { Jumps = Jumps.AddRange(jumps) };

    /// <summary>C# lets no function capture a ref parameter.</summary>
    public Place InFunction() =>
        this with { Locals = Locals.RemoveAll(local => local.Name == "b"), AllowsBoundaries = false };

    public Place InBranch() => Deeper with
    {
        Locals = InFunction().Locals.ConvertAll(local => local with { IsWritable = false }),
        Jumps = [],
        Functions = [],
    };

    public Place InFilter() => this with
    {
        Locals = Locals.FindAll(local => local.IsForFilters),
        Functions = [],
        AllowsBoundaries = false,
    };
}
