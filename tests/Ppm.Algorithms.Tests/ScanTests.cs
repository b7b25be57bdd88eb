using System.Numerics;

namespace Ppm.Tests;

public class ScanTests
{
    [Fact]
    public void PrefixSum_matches_a_loop_for_every_width_of_number() => Trial.Repeat(30, trial =>
    {
        long[] keys = trial.Keys(trial.Length(2000));
        CheckPrefixSum(trial, keys);
        CheckPrefixSum(trial, Array.ConvertAll(keys, key => (uint)key));
        CheckPrefixSum(trial, Array.ConvertAll(keys, key => (byte)key));
        CheckPrefixSum(trial, Array.ConvertAll(keys, key => (double)(short)key));
        CheckPrefixSum(trial, Array.ConvertAll(keys, key => (short)key / 100m));
    });

    [Fact]
    public void PrefixSum_and_Reduce_keep_the_order_of_a_non_commutative_operator() => Trial.Repeat(40, trial =>
    {
        Affine[] values = [.. trial.Keys(trial.Length(2000)).Select(key => new Affine(key | 1, trial.Random.Next()))];
        var (source, target) = (trial.Store(values), trial.Blank<Affine>(values.Length));
        var seed = new Affine(3, 5);

        Affine total = trial.Machine.Run(Algorithms.ReduceCall(source, seed, new Compose()));
        trial.Machine.Run(Algorithms.PrefixSumCall(source, target, new Compose()));

        Assert.Equal(values.Aggregate(seed, new Compose().Combine), total);
        Assert.Equal(RunningSums(values, new Compose().Combine), target.ToArray());
        Assert.Equal(values, source.ToArray());
    });

    [Fact]
    public void Rounding_under_faults_is_that_of_the_plain_run() => Trial.Repeat(20, trial =>
    {
        var source = trial.Store(Array.ConvertAll(trial.Keys(trial.Length(3000)), key => key / 3.0));
        var (plain, faulty) = (trial.Blank<double>(source.Length), trial.Blank<double>(source.Length));

        trial.Machine.RunPlain(() => Algorithms.PrefixSum(source, plain));
        trial.Machine.Run(Algorithms.PrefixSumCall(source, faulty));

        Assert.Equal(plain.ToArray(), faulty.ToArray());
        Assert.Equal(
            trial.Machine.RunPlain(() => Algorithms.Reduce(source)), trial.Machine.Run(Algorithms.ReduceCall(source)));
    });

    [Fact]
    public void Map_matches_Select() => Trial.Repeat(30, trial =>
    {
        long[] keys = trial.Keys(trial.Length(3000));
        var target = trial.Blank<bool>(keys.Length);

        trial.Machine.Run(Algorithms.MapCall(trial.Store(keys), target, new MultipleOf(3)));

        Assert.Equal(keys.Select(key => key % 3 == 0), target.ToArray());
    });

    [Fact]
    public void Filter_matches_Where_and_leaves_the_rest_of_the_target() => Trial.Repeat(40, trial =>
    {
        long[] keys = trial.Keys(trial.Length(3000));
        int divisor = trial.Length(100) + 1;
        var target = trial.Blank<long>(keys.Length + 2);
        long[] before = target.ToArray(), kept = [.. keys.Where(key => key % divisor == 0)];

        long count = trial.Machine.Run(Algorithms.FilterCall(trial.Store(keys), target, new MultipleOf(divisor)));

        Assert.Equal(kept.Length, count);
        Assert.Equal(kept.Concat(before.Skip(kept.Length)), target.ToArray());
    });

    private static void CheckPrefixSum<T>(Trial trial, T[] values)
        where T : unmanaged, INumber<T>
    {
        var (source, target) = (trial.Store(values), trial.Blank<T>(values.Length));
        List<T> expected = RunningSums(values, (x, y) => x + y);

        Assert.Equal(expected.LastOrDefault(), trial.Machine.Run(Algorithms.ReduceCall(source)));
        trial.Machine.Run(Algorithms.PrefixSumCall(source, target));

        Assert.Equal(expected, target.ToArray());
    }

    private static List<T> RunningSums<T>(T[] values, Func<T, T, T> combine)
    {
        var sums = new List<T>();
        foreach (T value in values)
        {
            sums.Add(sums.Count == 0 ? value : combine(sums[^1], value));
        }

        return sums;
    }
}
