namespace Ppm.Memory;

/// <summary>The fixed addresses of a persistent memory. All zeros is a valid, empty memory.</summary>
internal static class Roots
{
    /// <summary>The bytes before this belong to the kind of memory: a file keeps its header there.</summary>
    public const long Start = 4096;

    public const long HeapLock = Start;
    public const long HeapLogCount = Start + 8;
    public const long HeapUsed = Start + 16;
    public const long HeapLastSize = Start + 24;
    public const long HeapOccupiedBins = Start + 32;
    public const long HeapSerial = Start + 40;

    /// <summary>The head of the list of blocks that end with the run.</summary>
    public const long RunBlocks = Start + 48;

    /// <summary>The head of the list of the hosts' scratch.</summary>
    public const long HostScratch = Start + 56;

    public const long HeapLog = Start + 64;
    public const int HeapLogEntries = 32;
    public const long HeapBins = HeapLog + (HeapLogEntries * 16);
    public const int HeapBinCount = 64;

    public const long RunState = HeapBins + (HeapBinCount * 8);
    public const long RunResult = RunState + 8;
    public const long RunStack = RunState + 16;
    public const long ProcessorCount = RunState + 24;

    /// <summary>How often a host has resumed a run.</summary>
    public const long Resumptions = RunState + 32;

    /// <summary>Eight words that the kind of memory may use as roots of blocks of its own.</summary>
    public const long Spare = RunState + 64;

    public const long Processors = Spare + 64;
    public const int MaxProcessors = 1024;

    public const long End = Processors + (MaxProcessors * 8);
}
