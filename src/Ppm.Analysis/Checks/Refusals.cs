using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Checks;

/// <summary>The reasons for which a method cannot be rewritten. None can be switched off.</summary>
public static class Refusals
{
    public static readonly DiagnosticDescriptor NotPersistable = Error(
        "PPM006", "A value that cannot be persisted lives across a boundary",
        "{0} has the type '{1}', which cannot be persisted, and lives across {2}. {3}.");

    public static readonly DiagnosticDescriptor NotPartial = Error(
        "PPM101", "The type of a persistent method is not partial",
        "The capsules of '{0}' are generated inside '{1}', which is not partial. Make '{1}' partial.");

    public static readonly DiagnosticDescriptor Async = Error(
        "PPM102", "Persistent code is async",
        "{0} is async, and a task does not survive a crash. Remove 'async', and wait for the task inside a [Commit] "
        + "method.");

    public static readonly DiagnosticDescriptor Iterator = Error(
        "PPM103", "A persistent method is an iterator",
        "'{0}' is an iterator, and its enumerator does not survive a crash. Write the items to a PArray instead.");

    public static readonly DiagnosticDescriptor HeldAcrossBoundary = Error(
        "PPM104", "A lock, fixed or unsafe block holds a boundary",
        "This '{0}' block holds a boundary, after which another thread or process may go on. End the block before "
        + "the boundary, or move the block into a [Commit] method.");

    public static readonly DiagnosticDescriptor VirtualDispatch = Error(
        "PPM105", "A marked method can be reached by virtual dispatch",
        "'{0}' {1}, so a caller cannot tell which capsules to run. {2}.");

    public static readonly DiagnosticDescriptor AsDelegate = Error(
        "PPM106", "A persistent method is used as a delegate",
        "'{0}' is used as a delegate, and a call through a delegate is not a boundary, so it would run unprotected. "
        + "Call it directly.");

    public static readonly DiagnosticDescriptor NameClash = Error(
        "PPM107", "A name clashes with generated code",
        "The name '{0}' is needed for the code generated beside '{1}'. Rename one of them.");

    public static readonly DiagnosticDescriptor ScratchEscapes = Error(
        "PPM108", "Scratch memory escapes",
        "Scratch memory is {0}, but is freed when the method or branch that asked for it returns. Use "
        + "PArray.Allocate, or let the caller ask for the scratch.");

    public static readonly DiagnosticDescriptor CapturedWrite = Error(
        "PPM109", "A fork branch writes to a captured local",
        "A fork branch changes '{0}', but has only a copy of it, so the change would be lost. Return the value from "
        + "the branch, or write it to a PCell or PArray.");

    public static readonly DiagnosticDescriptor UnsupportedDeclaration = Error(
        "PPM110", "This kind of method cannot be marked", "'{0}' cannot be {1}: {2}.");

    public static readonly DiagnosticDescriptor BoundaryInFunction = Error(
        "PPM111", "A boundary stands in an ordinary lambda or local function",
        "'{0}' is a boundary, but stands in {1}, which runs inside one capsule. Move the call out of it, or make that "
        + "code a [Persistent] method.");

    public static readonly DiagnosticDescriptor BoundaryInCommit = Error(
        "PPM112", "A [Commit] method holds a boundary",
        "'{0}' is a boundary, but the [Commit] method '{1}' runs as one capsule. Move the call to its caller, or make "
        + "'{1}' [Persistent].");

    public static readonly DiagnosticDescriptor BranchNotLambda = Error(
        "PPM113", "A fork branch is not written in place",
        "The code of this branch is not known here, so it cannot be split into capsules. Write a lambda in the call, "
        + "or name a static method.");

    public static readonly DiagnosticDescriptor CannotCopyOut = Error(
        "PPM114", "A ref or out argument cannot be copied in and out",
        "A persistent method gets a copy of a ref or out argument, and hands it back at its end. Here {0}. Pass a "
        + "local of its own, and assign it afterwards.");

    public static readonly DiagnosticDescriptor UnsupportedConstruct = Error(
        "PPM115", "This construct cannot be split into capsules", "{0}. {1}.");

    public static readonly DiagnosticDescriptor CalleeWithoutCapsules = Error(
        "PPM116", "A persistent method of another assembly has no capsules",
        "'{0}' is [Persistent], but '{1}' was built without the Ppm generator. Reference the Ppm package there, with "
        + "its analyzers, and build it again.");

    public static readonly DiagnosticDescriptor GeneratorFault = Error(
        "PPM117", "The generator failed on a method",
        "Ppm failed to rewrite '{0}': {1}. Split the method into smaller ones, and please report this.");

    public static readonly DiagnosticDescriptor UsesGeneratedCode = Error(
        "PPM118", "A persistent method uses generated code",
        "'{0}' uses a name that a source generator adds, such as a Call method, and Ppm's generator cannot see those. "
        + "Move that use into an ordinary or [Commit] method.");

    private static DiagnosticDescriptor Error(string id, string title, string message) =>
        Descriptors.Create(id, title, message, DiagnosticSeverity.Error, WellKnownDiagnosticTags.NotConfigurable);
}
