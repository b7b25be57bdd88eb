using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Effects;

/// <summary>Knows the members that can act differently when a capsule runs again.</summary>
internal static class Nondeterminism
{
    private const string Clock = "reads the clock";
    private const string Chance = "is random";
    private const string Surroundings = "depends on the process or its environment";
    private const string InputOutput = "does I/O";
    private const string Threads = "uses threads or tasks";

    private static readonly HashSet<string> Mutators =
    [
        "Add", "AddFirst", "AddLast", "AddOrUpdate", "AddRange", "Append", "AppendFormat", "AppendLine", "Clear",
        "Dequeue", "Enqueue", "ExceptWith", "GetOrAdd", "Insert", "InsertRange", "IntersectWith", "Pop", "Push",
        "Remove", "RemoveAll", "RemoveAt", "RemoveRange", "Reverse", "Sort", "TryAdd", "TryDequeue", "TryPop",
        "TryRemove", "TryTake", "TryUpdate", "UnionWith",
    ];

    public static string NameOf(ISymbol member) => member switch
    {
        IMethodSymbol { MethodKind: MethodKind.Constructor } => $"new {member.ContainingType.Name}",
        IMethodSymbol { AssociatedSymbol: { } property } => NameOf(property),
        _ => $"{member.ContainingType.Name}.{member.Name}",
    };

    /// <summary>Whether a property is a variable, and not code.</summary>
    public static bool IsStorage(IPropertySymbol property) =>
        property.ContainingType.GetMembers().OfType<IFieldSymbol>()
            .Any(field => SymbolEqualityComparer.Default.Equals(field.AssociatedSymbol, property))
        || (property is { SetMethod: not null, DeclaringSyntaxReferences.IsEmpty: true }
            && !Shapes.IsFramework(property));

    public static (string Subject, string Reason)? OfCall(IMethodSymbol method) =>
        Shapes.IsFramework(method) && ReasonFor(method) is { } reason ? (NameOf(method), reason) : null;

    /// <summary>The operand whose object a method of the framework changes.</summary>
    public static Slot? ChangedBy(IMethodSymbol method) => method switch
    {
        _ when !Shapes.IsFramework(method) => null,
        { ContainingType.Name: "Array", Name: "Clear" or "Fill" or "Reverse" or "Sort" } => new Slot(0),
        { ContainingType.Name: "Random" } => Slot.This,
        { ContainingType: { IsValueType: true } or { Name: "String" } } or { ContainingNamespace.Name: "Immutable" } =>
            null,
        _ => Mutators.Contains(method.Name) ? Slot.This : null,
    };

    /// <summary>Whether it gives other values in another process. Threads alone do not.</summary>
    public static bool IsSourceOfValues(string reason) => reason != Threads;

    private static string? ReasonFor(IMethodSymbol method)
    {
        var type = method.ContainingType;
        string name = method.AssociatedSymbol?.Name ?? method.Name;
        return (type.Name, name) switch
        {
            ("DateTime" or "DateTimeOffset", "Now" or "UtcNow" or "Today") or ("Stopwatch" or "TimeProvider", _) =>
                Clock,
            ("Environment", "TickCount" or "TickCount64") => Clock,
            ("Guid", "NewGuid" or "CreateVersion7") or ("Random", "Shared") or ("RandomNumberGenerator", _) => Chance,
            ("Random", ".ctor") when method.Parameters.IsEmpty => Chance,
            ("Path", "GetRandomFileName" or "GetTempFileName") => Chance,
            ("String", "GetHashCode") or ("HashCode", "Combine" or "ToHashCode") => "is seeded anew in each process",
            ("Environment", "NewLine") or ("GC", "KeepAlive" or "SuppressFinalize" or "AllocateArray"
                or "AllocateUninitializedArray") => null,
            ("Environment" or "Process" or "GC" or "AppContext" or "AppDomain", _) or ("TimeZoneInfo", "Local") =>
                Surroundings,
            ("Path", "GetTempPath" or "GetFullPath" or "Exists") => Surroundings,
            ("Console" or "File" or "Directory" or "FileInfo" or "DirectoryInfo" or "FileSystemInfo"
                or "DriveInfo", _) => InputOutput,
            ("Trace", "Assert") => null,
            ("FileStream" or "RandomAccess" or "MemoryMappedFile" or "ZipFile" or "Trace", _) => InputOutput,
            ("StreamReader" or "StreamWriter", ".ctor") when method.Parameters is [{ Name: "path" }, ..] => InputOutput,
            ("HttpClient" or "WebClient" or "Socket" or "TcpClient" or "TcpListener" or "UdpClient" or "Dns"
                or "Ping", _) => InputOutput,
            ("DbConnection" or "DbCommand" or "NamedPipeClientStream" or "NamedPipeServerStream", _) => InputOutput,
            ("ILogger" or "LoggerExtensions" or "EventLog", _) => InputOutput,
            ("Thread", "MemoryBarrier") => null,
            ("Thread" or "ThreadPool" or "ThreadLocal" or "AsyncLocal" or "Timer" or "PeriodicTimer", _) => Threads,
            ("Task" or "TaskFactory" or "ValueTask" or "Parallel" or "ParallelEnumerable", _) => Threads,
            ("Mutex" or "Semaphore" or "SemaphoreSlim" or "WaitHandle" or "ManualResetEventSlim" or "Barrier", _) =>
                Threads,
            _ => null,
        };
    }
}
