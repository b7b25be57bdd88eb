using System.ComponentModel;
using System.Globalization;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

/// <summary>The capsules of one persistent method, for one choice of type arguments. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public abstract class PersistentMethod
{
    private readonly string[] capsules;
    private MethodTable? reachable;

    /// <param name="signature">The method's full name and parameter types.</param>
    /// <param name="file">Its source file.</param>
    /// <param name="capsules">
    /// A line of text per state: its source line, a space, and its boundary and saved values. A run resumes only if
    /// all but the source lines is unchanged.
    /// </param>
    /// <param name="typeArguments">Those of the containing types and of the method.</param>
    /// <param name="savedTypes">The types of its parameters, results and saved values.</param>
    protected PersistentMethod(string signature, string file, string capsules, Type[] typeArguments, Type[] savedTypes)
    {
        ArgumentNullException.ThrowIfNull(capsules);
        ArgumentNullException.ThrowIfNull(typeArguments);
        Name = signature + TypeNames.ListOf(typeArguments);
        File = file;
        SavedTypes = [.. savedTypes, .. typeArguments];
        Nesting = TypeNames.Nesting(typeArguments);
        this.capsules = capsules.Split('\n');
        string shape = string.Join('\n', this.capsules.Select(capsule => capsule[(capsule.IndexOf(' ') + 1)..]));
        Key = StableHash.Of($"{Name}\n{shape}") & ClosureHeader.KeyMask;
    }

    /// <summary>The signature and type arguments, which identify the method across builds.</summary>
    internal string Name { get; }

    internal string File { get; }

    /// <summary>
    /// What closures store as their instruction: a hash of the name, the boundaries and the saved values.
    /// </summary>
    internal long Key { get; }

    internal Type[] SavedTypes { get; }

    internal int Nesting { get; }

    internal int StateCount => capsules.Length;

    /// <summary>The methods that a run of this one can reach.</summary>
    internal MethodTable Reachable => LazyInitializer.EnsureInitialized(ref reachable, () => new(this));

    /// <summary>The source line at which a state's capsule starts; 0 if it has none.</summary>
    internal int LineOf(int state) =>
        (uint)state < capsules.Length
            && int.TryParse(capsules[state].Split(' ')[0], CultureInfo.InvariantCulture, out int line)
            ? line
            : 0;

    /// <summary>What the generator says of a state's capsule, after its line.</summary>
    internal string DescriptionOf(int state) => capsules[state][(capsules[state].IndexOf(' ') + 1)..];

    /// <summary>Runs the capsule of the context's state.</summary>
    protected internal abstract Next Run(CapsuleContext context);

    /// <summary>The methods whose closures this one makes.</summary>
    protected internal virtual PersistentMethod[] Callees() => [];
}
