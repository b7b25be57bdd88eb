namespace Ppm.Simulation.Tests;

/// <summary>
/// A change to the runtime's source that breaks the protocol, and where the explorer is to look for it.
/// </summary>
/// <param name="Name">What goes wrong.</param>
/// <param name="File">The file to change.</param>
/// <param name="Right">An expression or statement in it, whatever its spacing.</param>
/// <param name="Wrong">What runs in its place.</param>
/// <param name="Shape">The scenario of <see cref="Shapes"/>.</param>
/// <param name="Processors">The processors that it needs.</param>
/// <param name="Bounds">The faults and switches that it needs.</param>
internal sealed record PlantedFault(
    string Name, string File, string Right, string Wrong, string Shape, int Processors, Tally Bounds)
{
    public static readonly PlantedFault[] All =
    [
        new("a pop loses its job to an adoption", "Deque.cs",
            "current.IsTakenFrom(popped)", "false", "1 fork", 2, new(0, 1, 0)),
        new("a push loses its child to an adoption", "Deque.cs",
            "current.IsTakenFrom(local)", "false", "1 fork", 2, new(0, 1, 0)),
        new("a join cell is reused with no new generation", "Joins.cs",
            "memory.Read(closure + Unset) + Generation", "memory.Read(closure + Unset)",
            "2 forks in a row", 2, new(1, 0, Tally.Unbounded)),
        new("a branch that does not find its own mark goes on", "Joins.cs",
            "memory.Read(cell) == unset + (isLeft ? RightFirst : LeftFirst)",
            "memory.Read(cell) != unset + (isLeft ? LeftFirst : RightFirst)", "1 fork", 2, new(0, 0, 3)),
        new("a thief does not read the top again", "Thief.cs",
            "if (memory.Read(deque.Top) != top) { return new(Step.Steal); }", ";", "2 forks in a row", 3, new(0, 1, 4)),
        new("a helper does not read the top again", "Thief.cs",
            "if (memory.Read(deque.Top) != top) { return; }", ";", "2 forks in a row", 3, new(0, 0, 5)),
        new("a steal is judged by the victim's slot", "Thief.cs",
            "memory.Read(memory.Read(closure + Landing)) == memory.Read(closure + LandingEntry)",
            "memory.Read(deque.Slot(top)) != seen.Then(EntryState.Taken, index).Word",
            "2 forks, left", 2, new(0, 0, 2)),
        new("an adoption leaves the second local entry", "Thief.cs",
            "next.State != EntryState.Empty", "false", "1 fork", 3, new(0, 1, 1)),
        new("an orphan is not read again after the oracle", "Thief.cs",
            "memory.Read(slot) == seen.Word", "true", "1 fork", 2, new(0, 1, 2)),
        new("an adopter does not finish the heap's log", "Thief.cs",
            "heap.Recover();", ";", "allocate and free", 2, new(0, 1, 1)),
        new("a restart does not release the heap's lock", "Processor.cs",
            "heap.Recover();", ";", "allocate and free", 2, new(1, 0, 1)),
        new("the heap's log is never armed", "HeapTransaction.cs",
            "memory.Write(Roots.HeapLogCount, count);", ";", "allocate and free", 2, new(1, 0, 0)),
        new("a restarted allocation takes a second block", "Journal.cs",
            "cursor = ThreadStack.Of(memory, limit) + ThreadStack.Journal;",
            "memory.Write(cursor = ThreadStack.Of(memory, limit) + ThreadStack.Journal, 0);",
            "allocate and free", 2, new(1, 0, 0)),
    ];
}
