namespace Ppm.Analysis.Effects;

internal enum AtomKind
{
    /// <summary>A number of which only <see cref="Atom.Definition"/> and the path's facts are known.</summary>
    Unknown,

    /// <summary>A part of a parameter or of a captured variable, as it was on entry.</summary>
    Input,

    /// <summary>One of several values, where paths meet.</summary>
    Choice,

    /// <summary>The identity of memory that the method allocated.</summary>
    Fresh,

    /// <summary>The identity of the arrays whose handles another array holds.</summary>
    Held,

    /// <summary>The identity of a handle that was lost track of, and may be any memory.</summary>
    Anywhere,

    /// <summary>The parts of an index in a subtree; see <see cref="HeapOrder"/>.</summary>
    TreeLevel,
    TreeSibling,
}

/// <summary>A symbolic integer. The identity of an array is one too, so that facts can speak of aliases.</summary>
internal sealed class Atom(AtomKind kind, Loop? scope)
{
    private const int MaxNesting = 3;
    private static long created;
    private Dictionary<string, Atom>? held;
    private Atom? older;

    public static Atom Anywhere { get; } = new(AtomKind.Anywhere, null);

    /// <summary>The distance between the arrays that neighbouring elements hold, which no length exceeds.</summary>
    public static Atom Spacing { get; } = new(AtomKind.Unknown, null);

    public long Order { get; } = Interlocked.Increment(ref created);

    public AtomKind Kind { get; } = kind;

    /// <summary>The innermost loop whose iterations give it different values.</summary>
    public Loop? Scope { get; } = scope;

    /// <summary>What holds wherever it is mentioned.</summary>
    public Fact? Definition { get; set; }

    /// <summary>The values that it was computed from, or that chose it.</summary>
    public IReadOnlyList<Poly> Causes { get; set; } = [];

    /// <summary>Of a choice: its values on entry and, at the head of a loop, from the back edges.</summary>
    public List<(Poly Value, bool Carried)>? Alternatives { get; init; }

    /// <summary>Of an input: a <see cref="Slot"/>, or the symbol of a captured variable.</summary>
    public object? Variable { get; init; }

    /// <summary>Of an input or a held identity: where it lies in its variable or element.</summary>
    public string Part { get; init; } = "";

    /// <summary>Of a held identity: the array that holds the handles.</summary>
    public Atom? Holder { get; private init; }

    /// <summary>
    /// Of an input's identity: its view. Of a reinterpreted view's: the original view. Of a delegate: its receiver.
    /// </summary>
    public Value? Extent { get; set; }

    /// <summary>Of a delegate: the method that it calls.</summary>
    public Microsoft.CodeAnalysis.IMethodSymbol? Target { get; init; }

    /// <summary>Of an object: its exact type.</summary>
    public Microsoft.CodeAnalysis.ITypeSymbol? Type { get; init; }

    public bool IsBlurred => Kind == AtomKind.Choice && Extent is not null;

    /// <summary>Stands for all that the same allocation gave in earlier iterations.</summary>
    public Atom Older
    {
        get
        {
            older ??= new Atom(AtomKind.Fresh, Scope);
            return older.older = older;
        }
    }

    public bool VariesIn(Loop loop) => loop.Contains(Scope);

    public Atom Held(string part)
    {
        int nesting = 0;
        for (var holder = Holder; holder is not null; holder = holder.Holder)
        {
            nesting++;
        }

        if (Kind == AtomKind.Anywhere || nesting >= MaxNesting)
        {
            return Anywhere;
        }

        held ??= [];
        if (!held.TryGetValue(part, out var atom))
        {
            held[part] = atom = new Atom(AtomKind.Held, Scope) { Holder = this, Part = part };
        }

        return atom;
    }

    /// <summary>The atoms of the values, and all that those were computed from.</summary>
    public static HashSet<Atom> Closure(IEnumerable<Poly> values)
    {
        var atoms = new HashSet<Atom>();
        var pending = new Stack<Poly>(values);
        while (pending.Count > 0)
        {
            foreach (var cause in pending.Pop().Atoms.Where(atoms.Add).SelectMany(atom => atom.Causes))
            {
                pending.Push(cause);
            }
        }

        return atoms;
    }

    public static Atom ChoiceOf(IEnumerable<Poly> values, Loop? scope) =>
        new(AtomKind.Choice, scope) { Alternatives = [.. values.Select(value => (value, false))] };
}
