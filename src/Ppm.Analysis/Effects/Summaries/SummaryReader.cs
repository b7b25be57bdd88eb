using System.Globalization;
using System.Runtime.CompilerServices;

namespace Ppm.Analysis.Effects;

/// <summary>Reads what <see cref="SummaryWriter"/> wrote.</summary>
internal sealed class SummaryReader(string text)
{
    private readonly Queue<string> words = new(text.Split(' '));
    private readonly Dictionary<long, Atom> atoms = new() { [-1] = Effects.Atom.Anywhere, [-2] = Effects.Atom.Spacing };

    /// <summary>Null if the text is damaged.</summary>
    public static Summary? Read(string text)
    {
        try
        {
            return new SummaryReader(text).Summary();
        }
        catch (Exception error) when (error is FormatException or OverflowException or InvalidOperationException
            or ArgumentException or InsufficientExecutionStackException)
        {
            return null;
        }
    }

    private Summary Summary() => new()
    {
        Accesses = List(Access),
        Hazards = List(() => new Hazard((HazardKind)Number(), Access(), Access())),
        Notes = List(() => new Note((Rule)Number(), Text(), Text(), null)),
        Changed = List(() => new Slot((int)Number())),
        Outputs = List(() => (Slot: new Slot((int)Number()), Value: Value()))
            .ToDictionary(pair => pair.Slot, pair => pair.Value),
        OnReturn = Fact(),
        Written = List(() => new Region(Poly(), Poly(), Poly(), Poly(), Poly()) { Guard = Fact() }),
    };

    private Access Access() => new((AccessKind)Number(), Poly(), Poly(), Fact(), Text())
    {
        IsAtomic = Number() != 0,
        IsCovered = Number() != 0,
        Expected = List(Poly).FirstOrDefault(),
        Stored = List(Poly).FirstOrDefault(),
    };

    private Value Value() => new(List(() => (Text(), Poly())));

    private Fact Fact() => (FactKind)Number() switch
    {
        FactKind.All => Effects.Fact.All(List(Fact)),
        FactKind.Any => Effects.Fact.Any(List(Fact)),
        var comparison => Effects.Fact.Compare(comparison, Poly()),
    };

    private Poly Poly() => Number() + List(Term).Aggregate(Effects.Poly.Zero, (sum, term) => sum + term);

    private Poly Term() => Number() * List(Atom).Aggregate((Poly)1, (product, factor) => product * factor);

    private Atom Atom()
    {
        long number = Number();
        if (atoms.TryGetValue(number, out var known))
        {
            return known;
        }

        var (kind, slot, part) = ((AtomKind)Number(), new Slot((int)Number()), Text());
        var atom = atoms[number] = List(Atom).FirstOrDefault()?.Held(part)
            ?? (kind == AtomKind.Anywhere ? Effects.Atom.Anywhere : new Atom(kind, null)
            {
                Variable = kind == AtomKind.Input ? slot : null,
                Part = part,
                Alternatives = kind == AtomKind.Choice ? [] : null,
            });
        var (roots, definition, extent) = (List(Atom), List(Fact).FirstOrDefault(), List(Value).FirstOrDefault());
        if (atom != Effects.Atom.Anywhere)
        {
            atom.Alternatives?.AddRange(roots.Select(root => ((Poly)root, false)));
            (atom.Definition, atom.Extent) = (definition, extent);
        }

        return atom;
    }

    private List<T> List<T>(Func<T> read)
    {
        RuntimeHelpers.EnsureSufficientExecutionStack();
        var items = new List<T>();
        for (long count = Number(); items.Count < count;)
        {
            items.Add(read());
        }

        return items;
    }

    private long Number() => long.Parse(words.Dequeue(), CultureInfo.InvariantCulture);

    private string Text() => Uri.UnescapeDataString(words.Dequeue());
}
