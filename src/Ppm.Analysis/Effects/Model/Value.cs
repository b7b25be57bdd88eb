namespace Ppm.Analysis.Effects;

/// <summary>
/// A symbolic value, as named integer parts. A number has the one part "", a field's parts start with ".Field", and
/// a view of memory (a handle, span or reference) has an identity, a start and a length.
/// </summary>
internal sealed class Value(IReadOnlyList<(string Name, Poly Poly)> parts)
{
    public const string MemoryPart = "@memory";
    public const string StartPart = "@start";
    public const string LengthPart = "@length";
    public const string ColumnsPart = "@columns";
    public const string StridePart = "@stride";

    /// <summary>The field of a ref variable that holds the view of what it refers to.</summary>
    public const string Referent = ".&";

    public static Value None { get; } = new([]);

    public static Value Ephemeral { get; } = View(0, 0, 0);

    public IReadOnlyList<(string Name, Poly Poly)> Parts { get; } = parts;

    public IEnumerable<Poly> Polys => Parts.Select(part => part.Poly);

    public Poly Memory => this[MemoryPart] ?? 0;

    public Poly Start => this[StartPart] ?? 0;

    /// <summary>The number of elements, or of a matrix's rows.</summary>
    public Poly Length => this[LengthPart] ?? 1;

    public Poly Columns => this[ColumnsPart] ?? 1;

    public Poly Stride => this[StridePart] ?? 1;

    public bool IsView => this[MemoryPart] is not null;

    public bool IsMatrix => this[StridePart] is not null;

    public bool IsEphemeral => Memory.IsConstant;

    public Poly? this[string name]
    {
        get
        {
            for (int i = 0; i < Parts.Count; i++)
            {
                if (Parts[i].Name == name)
                {
                    return Parts[i].Poly;
                }
            }

            return null;
        }
    }

    public static Value Number(Poly number) => new([("", number)]);

    public static Value View(Poly memory, Poly start, Poly length) =>
        new([(MemoryPart, memory), (StartPart, start), (LengthPart, length)]);

    public static Value Matrix(Poly memory, Poly start, Poly rows, Poly columns, Poly stride) =>
        new([.. View(memory, start, rows).Parts, (ColumnsPart, columns), (StridePart, stride)]);

    public static bool IsIdentity(string part) => part.EndsWith(MemoryPart, StringComparison.Ordinal);

    /// <summary>The field that a part of a view belongs to.</summary>
    public static string FieldOf(string part) => part.LastIndexOf('@') is >= 0 and var at ? part[..at] : part;

    public Value Field(string field) => field.Length == 0 ? this
        : new([.. Parts.Where(part => IsIn(part.Name, field)).Select(part => (part.Name[field.Length..], part.Poly))]);

    public Value With(string field, Value value) => field.Length == 0 ? value
        : new([.. Parts.Where(part => !IsIn(part.Name, field)), .. value.Parts.Select(p => (field + p.Name, p.Poly))]);

    public Value Select(Func<string, Poly, Poly> map) => new([.. Parts.Select(p => (p.Name, map(p.Name, p.Poly)))]);

    public Value Slice(Poly start, Poly length) => View(Memory, Start + start, length);

    /// <summary>Some one element of the view, as new atoms for its coordinates and what is known of them.</summary>
    public (Poly Index, Fact Bounds, Poly[] Coordinates) AnyElement(Loop? scope)
    {
        if (!IsMatrix && Length.Is(1))
        {
            return (Start, Fact.True, []);
        }

        Poly row = new Atom(AtomKind.Unknown, scope), column = new Atom(AtomKind.Unknown, scope);
        return IsMatrix
            ? (Start + (row * Stride) + column, Contains(row, column), [row, column])
            : (Start + row, Fact.InRange(row, 0, Length), [row]);
    }

    public Fact Contains(Poly row, Poly column) =>
        Fact.All(Fact.InRange(row, 0, Length), Fact.InRange(column, 0, Columns), Fact.AtMost(Columns, Stride));

    private static bool IsIn(string part, string field) =>
        part.StartsWith(field, StringComparison.Ordinal)
            && (part.Length == field.Length || part[field.Length] is '.' or '@');
}
