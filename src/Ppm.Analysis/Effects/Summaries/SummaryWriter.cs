namespace Ppm.Analysis.Effects;

/// <summary>Writes a summary as text for an assembly's metadata. <see cref="SummaryReader"/> mirrors it.</summary>
internal sealed class SummaryWriter
{
    /// <summary>Part of each attribute's key, so that a summary of another format counts as none.</summary>
    public const string KeyPrefix = "Ppm.Effects.1 ";

    private const int MaxDefinitions = 400;
    private readonly Dictionary<Atom, int> numbers = [];
    private readonly List<string> words = [];

    public static string Write(Summary summary)
    {
        var writer = new SummaryWriter();
        writer.List(summary.Accesses, writer.Access);
        writer.List(summary.Hazards, hazard =>
        {
            writer.Number((int)hazard.Kind);
            writer.Access(hazard.First);
            writer.Access(hazard.Second);
        });
        writer.List(summary.Notes, note =>
        {
            writer.Number((int)note.Rule);
            writer.Text(note.Subject);
            writer.Text(note.Detail);
        });
        writer.List(summary.Changed, slot => writer.Number(slot.Ordinal));
        writer.List(summary.Outputs, output =>
        {
            writer.Number(output.Key.Ordinal);
            writer.Value(output.Value);
        });
        writer.Fact(summary.OnReturn);
        writer.List(summary.Written, region =>
        {
            Array.ForEach(region.Polys, writer.Poly);
            writer.Fact(region.Guard);
        });
        return string.Join(" ", writer.words);
    }

    private void Access(Access access)
    {
        Number((int)access.Kind);
        Poly(access.Memory);
        Poly(access.Index);
        Fact(access.Bounds);
        Text(access.Name);
        Number(access.IsAtomic ? 1 : 0);
        Number(access.IsCovered ? 1 : 0);
        Optional(access.Expected, Poly);
        Optional(access.Stored, Poly);
    }

    private void Value(Value value) => List(value.Parts, part =>
    {
        Text(part.Name);
        Poly(part.Poly);
    });

    private void Fact(Fact fact)
    {
        Number((int)fact.Kind);
        if (fact.IsComparison)
        {
            Poly(fact.Poly);
        }
        else
        {
            List(fact.Parts, Fact);
        }
    }

    private void Poly(Poly poly)
    {
        Number(poly.Constant);
        List(poly.Terms, term =>
        {
            Number(term.Coefficient);
            List(term.Monomial.Factors, Atom);
        });
    }

    /// <summary>An atom's number, followed by its description the first time.</summary>
    private void Atom(Atom atom)
    {
        if (atom == Effects.Atom.Anywhere || atom == Effects.Atom.Spacing)
        {
            Number(atom == Effects.Atom.Anywhere ? -1 : -2);
            return;
        }

        bool isKnown = numbers.TryGetValue(atom, out int number);
        Number(isKnown ? number : numbers[atom] = numbers.Count);
        if (isKnown)
        {
            return;
        }

        // A static field of this assembly means nothing to another, but that it may be any number or memory.
        bool isStatic = atom is { Kind: AtomKind.Input, Variable: not Slot };
        var kind = !isStatic ? atom.Kind : Effects.Value.IsIdentity(atom.Part) ? AtomKind.Anywhere : AtomKind.Unknown;
        Number((int)kind);
        Number((atom.Variable as Slot?)?.Ordinal ?? 0);
        Text(atom.Part);
        Optional(atom.Holder, Atom);
        List(atom.Alternatives is null ? [] : Roots.Of(atom), Atom);
        Optional(kind != AtomKind.Input && numbers.Count < MaxDefinitions ? atom.Definition : null, Fact);
        Optional(atom.IsBlurred ? atom.Extent : null, Value);
    }

    private void Optional<T>(T? item, Action<T> write)
        where T : class => List(item is null ? [] : [item], write);

    private void List<T>(IReadOnlyCollection<T> items, Action<T> write)
    {
        Number(items.Count);
        foreach (var item in items)
        {
            write(item);
        }
    }

    private void Number(long number) => words.Add(number.ToString(System.Globalization.CultureInfo.InvariantCulture));

    private void Text(string text) => words.Add(Uri.EscapeDataString(text));
}
