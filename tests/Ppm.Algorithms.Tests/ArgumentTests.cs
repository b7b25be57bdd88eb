namespace Ppm.Tests;

public sealed class ArgumentTests : IDisposable
{
    private static readonly long[] Contents = [.. Enumerable.Range(0, 1000).Select(i => 1000L - i)];

    private readonly Machine machine = Machine.Simulate(new SimulationOptions { Processors = 2, SoftFaultRate = 0.01 });
    private readonly PArray<long> memory;

    public ArgumentTests() => memory = machine.CreateArray<long>(Contents);

    public void Dispose() => machine.Dispose();

    [Theory]
    [InlineData(0, 400)]
    [InlineData(399, 400)]
    [InlineData(500, 399)]
    [InlineData(500, 0)]
    public void A_target_that_overlaps_or_is_too_short_is_refused(int start, int length)
    {
        PArray<long> source = memory.Slice(0, 400), target = memory.Slice(start, length);
        PArray<long> left = source.Slice(0, 100), right = source.Slice(100, 300);
        AssertRefused("target", Algorithms.PrefixSumCall(source, target));
        AssertRefused("target", Algorithms.PrefixSumCall(source, target, new Larger()));
        AssertRefused("target", Algorithms.MapCall(source, target, new Triple()));
        AssertRefused("target", Algorithms.MergeCall(left, right, target));
        AssertRefused("target", Algorithms.MergeCall(right, left, target, new Inconsistent(0)));
        AssertRefused("target", Algorithms.MergeSortCall(source, target));
        AssertRefused("target", Algorithms.MergeSortCall(source, target, new Inconsistent(0)));
        AssertRefused("target", Algorithms.SampleSortCall(source, target));
        AssertRefused("target", Algorithms.SampleSortCall(source, target, new Inconsistent(0)));
        AssertRefused("target", () => machine.Run(Algorithms.FilterCall(source, target, new MultipleOf(2))));
    }

    [Fact]
    public void A_target_that_is_too_long_is_refused() =>
        AssertRefused("target", Algorithms.SampleSortCall(memory.Slice(0, 10), memory.Slice(10, 11)));

    [Fact]
    public void Matrices_that_overlap_or_do_not_fit_are_refused()
    {
        PMatrix<long> At(int row, int rows, int columns) => memory.AsMatrix(100, 10).Slice(row, 0, rows, columns);
        AssertRefused("b", Algorithms.MultiplyCall(At(0, 2, 3), At(10, 4, 5), At(20, 2, 5)));
        AssertRefused("product", Algorithms.MultiplyCall(At(0, 2, 3), At(10, 3, 5), At(20, 5, 2)));
        AssertRefused("product", Algorithms.MultiplyCall(At(0, 2, 3), At(10, 3, 5), At(1, 2, 5)));
        AssertRefused("product", Algorithms.MultiplyCall(At(0, 2, 3), At(10, 3, 5), At(12, 2, 5)));
        AssertRefused("target", Algorithms.TransposeCall(At(0, 2, 3), At(10, 2, 3)));
        AssertRefused("target", Algorithms.TransposeCall(At(0, 3, 3), At(0, 3, 3)));
    }

    [Fact]
    public void A_type_with_no_default_order_is_refused() =>
        AssertRefused(null, Algorithms.SampleSortCall(machine.CreateArray<Item>(5), machine.CreateArray<Item>(5)));

    [Fact]
    public void A_default_handle_is_refused_even_though_it_looks_empty()
    {
        PArray<long> none = default, empty = memory.Slice(0, 0);
        PMatrix<long> noMatrix = default, emptyMatrix = empty.AsMatrix(0, 0);
        AssertRefused("source", Algorithms.PrefixSumCall(none, empty));
        AssertRefused("source", () => machine.Run(Algorithms.ReduceCall(none)));
        AssertRefused("target", Algorithms.MapCall(empty, none, new Triple()));
        AssertRefused("source", () => machine.Run(Algorithms.FilterCall(none, empty, new MultipleOf(2))));
        AssertRefused("right", Algorithms.MergeCall(empty, none, empty));
        AssertRefused("source", Algorithms.SampleSortCall(none, empty));
        AssertRefused("source", Algorithms.TransposeCall(noMatrix, emptyMatrix));
        AssertRefused("product", Algorithms.MultiplyCall(emptyMatrix, emptyMatrix, noMatrix));
    }

    [Fact]
    public void A_claim_with_the_id_zero_is_refused() =>
        AssertRefused("id", () => machine.Run(Algorithms.TestAndSetCall(memory.Cell(0), 0)));

    [Theory]
    [InlineData("PrefixSum", 0)]
    [InlineData("Map", 0)]
    [InlineData("Filter", 0)]
    [InlineData("Merge", 0)]
    [InlineData("MergeSort", 0)]
    [InlineData("SampleSort", 0)]
    [InlineData("Transpose", 0)]
    [InlineData("Multiply", 0)]
    [InlineData("IdealCache", 0)]
    [MemberData(nameof(OneElementJobs))]
    public void Empty_and_one_element_inputs_work(string name, int length)
    {
        var job = Job.Create(name, machine, length);
        job.Reset();
        job.Run();
        Assert.Equal(job.Expected(), job.Output.ToArray());
    }

    public static IEnumerable<object[]> OneElementJobs() => Job.Names.Select(name => new object[] { name, 1 });

    private void AssertRefused(string? parameter, PersistentCall call) =>
        AssertRefused(parameter, () => machine.Run(call));

    private void AssertRefused(string? parameter, Action run)
    {
        Assert.Equal(parameter, Assert.ThrowsAny<ArgumentException>(run).ParamName);
        Assert.Equal(Contents, memory.ToArray());

        // Another call would be refused if this one had left a suspended run.
        Assert.Equal(1000, machine.Run(Algorithms.ReduceCall(memory, 0, new Larger())));
    }

    private readonly struct Larger : IOperator<long>
    {
        public long Combine(long left, long right) => Math.Max(left, right);
    }
}
