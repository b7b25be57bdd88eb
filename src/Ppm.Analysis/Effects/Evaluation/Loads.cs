namespace Ppm.Analysis.Effects;

/// <summary>
/// Two loads of one element give one number if the function never writes that array. The evaluation takes that for
/// granted, and is done again for the arrays of which it proves wrong.
/// </summary>
internal sealed class Loads
{
    private readonly HashSet<Atom> trusted = [];
    private readonly HashSet<Atom> written = [];

    public bool IsConstant(Atom memory)
    {
        bool isConstant = memory.Kind == AtomKind.Input && !written.Contains(Atom.Anywhere)
            && !written.Contains(memory);
        if (isConstant)
        {
            trusted.Add(memory);
        }

        return isConstant;
    }

    /// <summary>Whether the trace writes none of the arrays that were taken to be constant.</summary>
    public bool Confirm(Trace trace)
    {
        written.UnionWith(
            trace.Steps.Where(step => step.Access?.Writes == true).SelectMany(step => step.Access!.Roots));
        bool holds = trusted.Count == 0 || !(written.Contains(Atom.Anywhere) || trusted.Overlaps(written));
        trusted.Clear();
        return holds;
    }
}
