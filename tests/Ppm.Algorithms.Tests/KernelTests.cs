using System.Numerics;
using System.Runtime.InteropServices;
using Ppm.Kernels;

namespace Ppm.Tests;

/// <summary>
/// The tuned kernels at the sizes that a file gives them, against each other and against plain loops.
/// </summary>
public class KernelTests
{
    public static TheoryData<KeyPattern> Patterns => [.. Enum.GetValues<KeyPattern>()];

    [Theory]
    [MemberData(nameof(Patterns))]
    public void Radix_sort_and_mergesort_agree_with_LINQ(KeyPattern pattern)
    {
        foreach (int length in new[] { 0, 1, 24, 25, 300, 20_000 })
        {
            long[] keys = Keys.Make(pattern, length, new Random(length));
            CheckSorts(keys);
            CheckSorts(Array.ConvertAll(keys, key => (ulong)key));
            CheckSorts(Array.ConvertAll(keys, key => (int)key));
            CheckSorts(Array.ConvertAll(keys, key => (uint)key));
            CheckSorts(Array.ConvertAll(keys, key => (short)key));
            CheckSorts(Array.ConvertAll(keys, key => (char)key));
            CheckSorts(Array.ConvertAll(keys, key => (sbyte)key));
            CheckSorts(Array.ConvertAll(keys, BitConverter.Int64BitsToDouble));
            CheckSorts(Array.ConvertAll(keys, key => BitConverter.Int32BitsToSingle((int)(key >> 32))));
            CheckSorts(Array.ConvertAll(keys, key => key / 3.0));
            CheckSorts(Array.ConvertAll(keys, key => key % 5 == 0 ? -0f : key / 3f));
            CheckSorts(Array.ConvertAll(keys, key => key % 1000 * double.Epsilon));
            CheckSorts(Array.ConvertAll(keys, key => key % 1000 * (double.MaxValue / 999)));
        }
    }

    [Theory]
    [InlineData(1, 1, 1)]
    [InlineData(6, 128, 32)]
    [InlineData(7, 129, 33)]
    [InlineData(20, 300, 71)]
    public void Every_multiply_kernel_gives_the_same_bits(int rows, int inner, int columns)
    {
        using var machine = Machine.Simulate();
        var trial = new Trial(machine, new Random(rows));
        Check(trial.Random.NextDouble, Math.FusedMultiplyAdd);
        Check(trial.Random.NextSingle, MathF.FusedMultiplyAdd);
        Check(trial.Random.NextInt64, (x, y, sum) => sum + x * y);
        Check(() => (byte)trial.Random.Next(), (x, y, sum) => (byte)(sum + x * y));

        void Check<T>(Func<T> element, Func<T, T, T, T> term)
            where T : unmanaged, INumber<T>
        {
            var (a, b) = (trial.Matrix(rows, inner, element), trial.Matrix(inner, columns, element));
            T[] expected = Matrices.NaiveProduct(a, b, T.Zero, term);
            Action<PMatrix<T>, PMatrix<T>, PMatrix<T>>[] kernels =
            [
                MultiplyKernel<T>.WithVector512,
                MultiplyKernel<T>.WithVector,
                (a, b, product) => MultiplyKernel<T>.Portable(a, b, product, default(Arithmetic<T>)),
            ];
            Assert.All(kernels, kernel =>
            {
                var product = trial.Matrix(rows, columns, element);
                kernel(a, b, product);
                Assert.Equal(expected, product.Flatten());
            });
        }
    }

    [Theory]
    [InlineData(false)]
    [InlineData(true)]
    public void The_tuned_scan_agrees_with_the_portable_one_at_every_alignment(bool bypassCache)
    {
        long[] keys = Keys.Make(KeyPattern.Random, 200, new Random(1));
        for (int offset = 0; offset < 40; offset++)
        {
            CheckScans(keys[offset..], offset, bypassCache);
            CheckScans(Array.ConvertAll(keys[..(offset + 1)], key => (int)key), offset % 16, bypassCache);
            CheckScans(Array.ConvertAll(keys[offset..], key => (double)(int)key), offset, bypassCache);
            CheckScans(Array.ConvertAll(keys[offset..], key => (byte)key), offset, bypassCache);
        }
    }

    private static void CheckScans<T>(T[] values, int offset, bool bypassCache)
        where T : unmanaged, INumber<T>
    {
        T[] tuned = new T[offset + values.Length], portable = new T[values.Length];
        ScanKernel<T, Plus<T>>.Scan(values, tuned.AsSpan(offset), T.One, default, bypassCache);
        ScanKernel<T, UsersPlus<T>>.Scan(values, portable, T.One, default, bypassCache: false);
        Assert.Equal(portable, tuned[offset..]);
        Assert.Equal(portable[^1] - T.One, ScanKernel<T, Plus<T>>.Sum(values, default));
    }

    private static void CheckSorts<T>(T[] values)
        where T : unmanaged
    {
        T[] expected =
            [.. values.OrderBy(value => value)], byRadix = new T[values.Length], byMerging = new T[values.Length];
        RadixSort<T>.Sort(values, byRadix);
        SortKernel<T, DefaultOrder<T>>.MergeRuns(values, byMerging, default);
        Assert.True(MemoryMarshal.AsBytes<T>(expected).SequenceEqual(MemoryMarshal.AsBytes<T>(byRadix)));
        Assert.True(MemoryMarshal.AsBytes<T>(expected).SequenceEqual(MemoryMarshal.AsBytes<T>(byMerging)));
    }

    private readonly struct UsersPlus<T> : IOperator<T>
        where T : INumber<T>
    {
        public T Combine(T left, T right) => left + right;
    }
}
