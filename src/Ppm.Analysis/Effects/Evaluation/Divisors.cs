namespace Ppm.Analysis.Effects;

/// <summary>
/// Says what holds of a divisor after a division. It is not zero. A grain or a width is seldom shown to be positive, so
/// a divisor is taken to be, unless it holds a difference or the method expects a negative value in it.
/// </summary>
internal sealed class Divisors
{
    private readonly List<(Poly Divisor, List<Fact> Known)> divisions = [];
    private readonly List<Fact> tests = [];

    public Fact AfterDivisionBy(Poly divisor)
    {
        var isNotZero = Fact.Equal(divisor, 0).Not();
        if (divisor.IsConstant || divisor.Constant < 0 || divisor.Terms.Any(term => term.Coefficient < 0))
        {
            return isNotZero;
        }

        divisions.Add((divisor, [isNotZero]));
        return Fact.Growing(divisions[^1].Known);
    }

    public void NoteTest(Fact condition) => tests.Add(condition);

    /// <summary>To be called when all tests are known: that of a sign may come after the division.</summary>
    public void Settle()
    {
        var testsOf = tests.SelectMany(test => test.Atoms.Distinct(), (test, atom) => (test, atom))
            .ToLookup(pair => pair.atom, pair => pair.test);
        var signed = new HashSet<Atom>(divisions.SelectMany(division => division.Divisor.Atoms).Distinct().Where(
            atom => testsOf[atom].Any(test => PicksNegatives(test, atom) || PicksNegatives(test.Not(), atom))));
        foreach (var (divisor, known) in divisions.Where(division => !signed.Overlaps(division.Divisor.Atoms)))
        {
            known[0] = Fact.Less(0, divisor);
        }
    }

    private static bool PicksNegatives(Fact test, Atom value) =>
        Prover.Refutes(Fact.All(test, Fact.Less(0, value)), [])
        && !Prover.Refutes(Fact.All(test, Fact.Less(value, 0)), []);
}
