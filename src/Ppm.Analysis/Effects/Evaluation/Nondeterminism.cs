using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Ppm.Analysis.Effects;

/// <summary>Knows the members that can act differently when a capsule runs again.</summary>
internal static class Nondeterminism
{
    public const string ChangedStatic = "is static state that this changes";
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
        property.ContainingType.GetMembers().OfType<IFieldSymbol>().Any(field => SymbolEqualityComparer.Default.Equals(field.AssociatedSymbol, property))
        || (property is { SetMethod: not null, DeclaringSyntaxReferences.IsEmpty: true } && !Shapes.IsFramework(property));

    /// <param name="owner">The static readonly member that the receiver lies in.</param>
    public static (string Subject, string Reason)? OfCall(IMethodSymbol method, ISymbol? owner)
    {
        if (!Shapes.IsFramework(method))
        {
            return null;
        }

        bool changesOwner = method.ContainingType.Name == "Random" || (Mutators.Contains(method.Name)
            && !method.ContainingType.IsValueType && method.ContainingNamespace.Name != "Immutable" && method.ContainingType.Name != "String");
        return ReasonFor(method) is { } reason ? (NameOf(method), reason)
            : owner is not null && changesOwner ? (NameOf(owner), ChangedStatic)
            : null;
    }

    /// <param name="isFixed">Whether it is readonly. Its initialiser runs again in the next process, even so.</param>
    public static string? OfStatic(ISymbol member, bool isFixed, Compilation compilation)
    {
        if (!isFixed)
        {
            return "is a mutable static";
        }

        if (member.DeclaringSyntaxReferences is not [var declaration] || !compilation.ContainsSyntaxTree(declaration.SyntaxTree)
            || Constructors.InitializerOf(declaration.GetSyntax()) is not { } initializer)
        {
            return null;
        }

        var uses = initializer.DescendantNodesAndSelf().Where(node => node is MemberAccessExpressionSyntax or BaseObjectCreationExpressionSyntax).ToList();
        var semantics = uses.Count == 0 ? null : compilation.GetSemanticModel(declaration.SyntaxTree);
        return (from use in uses
                let symbol = semantics!.GetSymbolInfo(use).Symbol
                let method = (symbol as IPropertySymbol)?.GetMethod ?? symbol as IMethodSymbol
                where method is not null && Shapes.IsFramework(method) && ReasonFor(method) is not (null or Threads)
                select $"is initialised by {NameOf(method)}, which {ReasonFor(method)}").FirstOrDefault();
    }

    private static string? ReasonFor(IMethodSymbol method)
    {
        var type = method.ContainingType;
        string name = method.AssociatedSymbol?.Name ?? method.Name;
        return (type.Name, name) switch
        {
            ("DateTime" or "DateTimeOffset", "Now" or "UtcNow" or "Today") or ("Stopwatch" or "TimeProvider", _) => Clock,
            ("Environment", "TickCount" or "TickCount64") => Clock,
            ("Guid", "NewGuid" or "CreateVersion7") or ("Random", "Shared") or ("RandomNumberGenerator", _) => Chance,
            ("Random", ".ctor") when method.Parameters.IsEmpty => Chance,
            ("Path", "GetRandomFileName" or "GetTempFileName") => Chance,
            ("String", "GetHashCode") or ("HashCode", "Combine" or "ToHashCode") => "is seeded anew in each process",
            ("Environment", "NewLine") or ("GC", "KeepAlive" or "SuppressFinalize" or "AllocateArray" or "AllocateUninitializedArray") => null,
            ("Environment" or "Process" or "GC" or "AppContext" or "AppDomain", _) or ("TimeZoneInfo", "Local") => Surroundings,
            ("Path", "GetTempPath" or "GetFullPath" or "Exists") => Surroundings,
            ("Console" or "File" or "Directory" or "FileInfo" or "DirectoryInfo" or "FileSystemInfo" or "DriveInfo", _) => InputOutput,
            ("FileStream" or "RandomAccess" or "MemoryMappedFile" or "ZipFile" or "Trace", _) => InputOutput,
            ("StreamReader" or "StreamWriter", ".ctor") when method.Parameters is [{ Name: "path" }, ..] => InputOutput,
            ("HttpClient" or "WebClient" or "Socket" or "TcpClient" or "TcpListener" or "UdpClient" or "Dns" or "Ping", _) => InputOutput,
            ("DbConnection" or "DbCommand" or "NamedPipeClientStream" or "NamedPipeServerStream", _) => InputOutput,
            ("Thread", "MemoryBarrier") => null,
            ("Thread" or "ThreadPool" or "ThreadLocal" or "AsyncLocal" or "Timer" or "PeriodicTimer", _) => Threads,
            ("Task" or "TaskFactory" or "ValueTask" or "Parallel" or "ParallelEnumerable", _) => Threads,
            ("Mutex" or "Semaphore" or "SemaphoreSlim" or "WaitHandle" or "ManualResetEventSlim" or "Barrier", _) => Threads,
            _ => null,
        };
    }
}
