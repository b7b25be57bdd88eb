namespace Ppm.Analysis.Effects;

/// <summary>Elements that are certainly written: <c>Rows</c> runs of <c>Width</c>, <c>Stride</c> apart.</summary>
internal sealed record Region(Poly Memory, Poly Start, Poly Width, Poly Rows, Poly Stride)
{
    /// <summary>
    /// The steps at which the writing starts. A boundary after one of them makes the writes count for nothing.
    /// </summary>
    public IReadOnlyList<Step> Origins { get; init; } = [];

    /// <summary>The part of each element, if only a field of it is written.</summary>
    public string Field { get; init; } = "";

    /// <summary>The condition under which they are written.</summary>
    public Fact Guard { get; init; } = Fact.True;

    public Poly[] Polys => [Memory, Start, Width, Rows, Stride];

    public static Region Of(Value view) => new(view.Memory, view.Start, view.Length, 1, 0);

    public bool SameElements(Region other) =>
        ReferenceEquals(this, other)
            || (Field == other.Field && Guard == other.Guard && Polys.SequenceEqual(other.Polys));

    public Region Select(Func<Poly, Poly> map) => this with
    {
        Memory = map(Memory),
        Start = map(Start),
        Width = map(Width),
        Rows = map(Rows),
        Stride = map(Stride),
        Guard = Guard.Substitute(atom => map(atom)),
    };

    /// <summary>
    /// The union of <paramref name="count"/> copies, each <paramref name="step"/> further, if it is a region.
    /// </summary>
    public Region? Repeated(Poly step, Poly count)
    {
        if (step.IsConstant && step.Constant < 0)
        {
            return (this with { Start = Start + (step * (count - 1)) }).Repeated(-step, count);
        }

        // A negative width times a negative count must not look like a written range.
        return step.Is(0) ? this with { Guard = Fact.All(Guard, Fact.Less(0, count)) }
            : step.Equals(Width) && Width.IsConstant ? this with { Width = Width * count }
            : Rows.Is(1) ? this with { Rows = count, Stride = step }
            : null;
    }

    /// <summary>A condition under which the element at <paramref name="index"/> is one of these.</summary>
    public Fact Contains(Poly index) => Fact.All(Spans(index - Start), Guard);

    private Fact Spans(Poly offset)
    {
        if (Rows.Is(1))
        {
            return Fact.InRange(offset, 0, Width);
        }

        var dense = Fact.All(Fact.Less(0, Stride), Fact.AtMost(Stride, Width), Fact.InRange(offset, 0, Rows * Stride));
        if (Stride.Terms is not [({ Factors: [var factor] }, 1)])
        {
            return dense;
        }

        var row = offset.DividedBy(factor).Quotient;
        return Fact.Any(Fact.All(Fact.InRange(row, 0, Rows), Fact.InRange(offset - (row * Stride), 0, Width)), dense);
    }
}
