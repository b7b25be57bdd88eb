using System.Runtime.InteropServices;

namespace Ppm.Tests;

public class SortTests
{
    public enum Sort
    {
        MergeSort,
        SampleSort,
    }

    public static TheoryData<Sort> Sorts => [Sort.MergeSort, Sort.SampleSort];

    [Fact]
    public void Merge_is_stable() => Trial.Repeat(60, trial =>
    {
        Item[] left = [.. trial.Items(trial.Length(2000)).OrderBy(item => item.Key)];
        Item[] right =
            [.. trial.Items(trial.Length(2000)).Select(item => item with { Position = -1 }).OrderBy(item => item.Key)];
        var target = trial.Blank<Item>(left.Length + right.Length);

        trial.Machine.Run(Algorithms.MergeCall(trial.Store(left), trial.Store(right), target, new ByKey()));

        Assert.Equal(left.Concat(right).OrderBy(item => item.Key), target.ToArray());
    });

    [Fact]
    public void Merge_of_unsorted_input_loses_no_element() => Trial.Repeat(30, trial =>
    {
        long[] left = trial.Keys(trial.Length(2000)), right = trial.Keys(trial.Length(2000));
        var target = trial.Blank<long>(left.Length + right.Length);

        trial.Machine.Run(Algorithms.MergeCall(trial.Store(left), trial.Store(right), target));

        Assert.Equal(left.Concat(right).Order(), target.ToArray().Order());
    });

    [Theory]
    [MemberData(nameof(Sorts))]
    public void Records_are_sorted_stably(Sort sort) => Trial.Repeat(30, trial =>
    {
        Item[] items = trial.Items(trial.Length(300) * trial.Random.Next(1, 12));
        Assert.Equal(items.OrderBy(item => item.Key), Sorted(sort, trial, items, new ByKey()));
    });

    [Theory]
    [MemberData(nameof(Sorts))]
    public void The_default_order_is_that_of_LINQ_bit_for_bit(Sort sort) => Trial.Repeat(10, trial =>
    {
        long[] keys = trial.Keys(trial.Random.Next(1500));
        double[] special =
            [double.NaN, -double.NaN, 0.0, -0.0, double.NegativeInfinity, double.MaxValue, double.Epsilon];
        CheckDefaultOrder(sort, trial, keys);
        CheckDefaultOrder(sort, trial, Array.ConvertAll(keys, key => (sbyte)key));
        CheckDefaultOrder(sort, trial, Array.ConvertAll(keys, key => (DayOfWeek)key));
        CheckDefaultOrder(sort, trial, Array.ConvertAll(keys, key => ((int)key % 3, (int)(key >> 3))));
        CheckDefaultOrder(
            sort, trial, Array.ConvertAll(keys, key => key % 3 == 0 ? special[trial.Random.Next(7)] : key));
    });

    [Theory]
    [MemberData(nameof(Sorts))]
    public void An_inconsistent_comparer_ends_with_the_same_elements(Sort sort) => Trial.Repeat(15, trial =>
    {
        long[] keys = trial.Keys(trial.Random.Next(2500));
        Assert.Equal(keys.Order(), Sorted(sort, trial, keys, new Inconsistent(trial.Random.Next(4))).Order());
    });

    [Theory]
    [MemberData(nameof(Sorts))]
    public void A_comparer_may_read_persistent_memory(Sort sort)
    {
        using var machine = Machine.Simulate(new SimulationOptions { Processors = 3, SoftFaultRate = 0.002 });
        var trial = new Trial(machine, new Random(1));
        long[] keys = Keys.Make(KeyPattern.FewDistinct, 1100, trial.Random);
        int[] indices = [.. Enumerable.Range(0, keys.Length)];

        Assert.Equal(indices.OrderBy(i => keys[i]), Sorted(sort, trial, indices, new ByLookup(trial.Store(keys))));
    }

    [Theory]
    [MemberData(nameof(Sorts))]
    public void Elements_may_be_larger_than_a_block_and_than_the_memory(Sort sort) => Trial.Repeat(8, trial =>
    {
        Wide[] values = [.. trial.Items(trial.Random.Next(700)).Select(item => new Wide(item, item, item, item, item))];
        Assert.Equal(values.OrderBy(wide => wide.A.Key), Sorted(sort, trial, values, new ByFirst()));
    });

    [Theory]
    [MemberData(nameof(Sorts))]
    public void A_comparer_that_throws_suspends_the_run(Sort sort)
    {
        using var machine = Machine.Simulate(new SimulationOptions { SoftFaultRate = 0.002 });
        var trial = new Trial(machine, new Random(1));
        int[] indices = [.. Enumerable.Range(0, 3000)];
        var tooShort = new ByLookup(trial.Store(trial.Keys(indices.Length - 1)));

        Assert.Throws<ArgumentOutOfRangeException>(() => Sorted(sort, trial, indices, tooShort));
        machine.Abandon();

        Assert.Equal([0, 1], Sorted(sort, trial, [0, 1], tooShort).Order());
    }

    private static T[] Sorted<T, TComparer>(Sort sort, Trial trial, T[] values, TComparer comparer)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        var (source, target) = (trial.Store(values), trial.Blank<T>(values.Length));
        trial.Machine.Run(sort == Sort.MergeSort
            ? Algorithms.MergeSortCall(source, target, comparer)
            : Algorithms.SampleSortCall(source, target, comparer));
        Assert.Equal(values, source.ToArray());
        return target.ToArray();
    }

    private static void CheckDefaultOrder<T>(Sort sort, Trial trial, T[] values)
        where T : unmanaged
    {
        var (source, target) = (trial.Store(values), trial.Blank<T>(values.Length));
        trial.Machine.Run(sort == Sort.MergeSort
            ? Algorithms.MergeSortCall(source, target)
            : Algorithms.SampleSortCall(source, target));
        T[] expected = [.. values.OrderBy(value => value)];
        Assert.Equal(MemoryMarshal.AsBytes<T>(expected), MemoryMarshal.AsBytes(target.Read()));
    }

    private readonly record struct Wide(Item A, Item B, Item C, Item D, Item E);

    private readonly struct ByFirst : IComparer<Wide>
    {
        public int Compare(Wide x, Wide y) => x.A.Key.CompareTo(y.A.Key);
    }

    private readonly struct ByLookup(PArray<long> keys) : IComparer<int>
    {
        public int Compare(int x, int y) => keys[x].CompareTo(keys[y]);
    }
}
