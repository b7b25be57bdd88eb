namespace Ppm.Tests;

/// <summary>The bounds of the algorithms, from counted transfers. <see cref="Theorem"/> states the constants.</summary>
public class TheoremTests
{
    // Of its limit, so that a cost that is not counted at all fails too.
    private const double LeastShare = 0.02;

    public static TheoryData<string> Names => [.. Theorem.All.Select(theorem => theorem.Name)];

    [Theory]
    [MemberData(nameof(Names))]
    public void Work_depth_and_capsule_work_keep_their_bounds(string name) => AssertBounds(name, KeyPattern.Random);

    [Theory]
    [InlineData(KeyPattern.AllEqual)]
    [InlineData(KeyPattern.FewDistinct)]
    [InlineData(KeyPattern.OneHeavyKey)]
    [InlineData(KeyPattern.Sorted)]
    [InlineData(KeyPattern.Reversed)]
    public void SampleSort_keeps_its_bounds_on_duplicates_and_ordered_keys(KeyPattern pattern) =>
        AssertBounds("SampleSort", pattern);

    [Fact]
    public void SampleSort_does_less_work_than_MergeSort_once_the_keys_outgrow_memory() =>
        Assert.All(MachineSize.All, size =>
        {
            double Share(int n) => (double)size.Run("SampleSort", n).Work / size.Run("MergeSort", n).Work;
            Assert.InRange(Share(2 * size.M), 0, 0.9);
            Assert.InRange(Share(256_000), 0, 0.5);
        });

    [Theory]
    [MemberData(nameof(Names))]
    public void Faults_at_the_rate_of_one_in_two_capsules_at_most_double_the_work(string name)
    {
        var size = new MachineSize(8, 512);
        RunReport faultless = size.Run(name, 10_000);

        RunReport faulty = size.Run(name, 10_000, softFaultRate: 0.5 / faultless.MaxCapsuleWork);

        Assert.Equal(faultless.Work, faulty.Work);
        Assert.InRange(faulty.TotalWork, faultless.Work + 1, 2 * faultless.Work);
    }

    [Theory]
    [InlineData(2, 2, 8192)]
    [InlineData(2, 8192, 2)]
    [InlineData(8192, 2, 2)]
    [InlineData(256, 1, 256)]
    [InlineData(17, 1000, 50)]
    public void Multiply_keeps_its_bounds_for_any_shape(int rows, int inner, int columns)
    {
        var size = new MachineSize(8, 512);
        using var machine = Machine.Simulate(size.Options);
        PMatrix<long> Matrix(long height, long width) =>
            machine.CreateArray<long>(height * width).AsMatrix(height, width);

        machine.Run(Algorithms.MultiplyCall(Matrix(rows, inner), Matrix(inner, columns), Matrix(rows, columns)));

        Assert.InRange(machine.LastRun.Work / Theorem.ProductWork(rows, inner, columns, size.B, size.M), LeastShare, 1);
        Assert.InRange(machine.LastRun.MaxCapsuleWork, 1, Theorem.Of("Multiply").LimitAt(size, rows).CapsuleWork);
    }

    [Fact]
    public void Multiply_needs_less_extra_space_than_two_of_its_matrices()
    {
        const int Side = 256;
        using var machine = Machine.Simulate(
            new SimulationOptions { MaxBytes = 5 * Side * Side * sizeof(long), Checks = CheckLevel.None });
        PMatrix<long> Ones() => machine.CreateArray<long>([.. Enumerable.Repeat(1L, Side * Side)]).AsMatrix(Side, Side);
        var product = Ones();

        machine.Run(Algorithms.MultiplyCall(Ones(), Ones(), product));

        Assert.Equal([Side], product.Flatten().Distinct());
    }

    private static void AssertBounds(string name, KeyPattern pattern)
    {
        var theorem = Theorem.Of(name);
        Assert.All(MachineSize.All, size => Assert.All(theorem.Lengths, n =>
        {
            Costs share = Theorem.Measure(name, size, n, pattern) / theorem.LimitAt(size, n);

            Assert.InRange(share.Work, LeastShare, 1);
            Assert.InRange(share.Depth, LeastShare, 1);
            Assert.InRange(share.CapsuleWork, LeastShare, 1);
        }));
    }
}
