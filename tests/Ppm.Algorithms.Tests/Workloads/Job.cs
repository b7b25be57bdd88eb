namespace Ppm.Tests;

/// <summary>One algorithm on one input, in named arrays, so that another process can take it up.</summary>
/// <param name="Output">Where the result goes.</param>
/// <param name="Initial">What the output must hold at the start.</param>
/// <param name="Run">Starts or resumes the algorithm.</param>
/// <param name="Expected">The result, by LINQ or a naive loop.</param>
internal sealed record Job(PArray<long> Output, long[] Initial, Action Run, Func<IEnumerable<long>> Expected)
{
    public static readonly string[] Names =
    [
        "PrefixSum", "Reduce", "Map", "Filter", "Merge", "MergeSort", "SampleSort", "Transpose", "Multiply",
        "Ram", "ExternalMemory", "IdealCache",
    ];

    /// <summary>A job on n keys. Matrices are square, and have as many of the keys as fit.</summary>
    public static Job Create(string name, Machine machine, int n, KeyPattern pattern = KeyPattern.Random)
    {
        int side = (int)Math.Sqrt(n);
        n = name is "Transpose" or "Multiply" ? side * side : n;
        long[] keys = Keys.Make(pattern, n, new Random(n));
        if (name == "Merge")
        {
            keys.AsSpan(..(n / 2)).Sort();
            keys.AsSpan((n / 2)..).Sort();
        }

        var input = machine.GetOrCreateArray<long>("input", n, array => keys.CopyTo(array.Write()));
        var output = machine.GetOrCreateArray<long>("output", n);
        PMatrix<long> Square(PArray<long> array) => array.AsMatrix(side, side);
        IEnumerable<long> Cells(Func<int, int, long> cell) =>
            Enumerable.Range(0, n).Select(i => cell(i / side, i % side));
        Job Fills(PersistentCall call, Func<IEnumerable<long>> expected) =>
            new(output, keys, () => machine.Run(call), expected);
        Job Sorts(PersistentCall<Heapsort> call) => new(output, keys, () => machine.Run(call), keys.Order);
        long sum = 0;
        return name switch
        {
            "PrefixSum" => Fills(
                Algorithms.PrefixSumCall(input, output), () => keys.Select((key, i) => sum = i == 0 ? key : sum + key)),
            "Reduce" => new(
                output, keys, () => output.Set(0, machine.Run(Algorithms.ReduceCall(input))),
                () => keys.Skip(1).Prepend(keys.Aggregate((x, y) => x + y))),
            "Map" => Fills(Algorithms.MapCall(input, output, new Triple()), () => keys.Select(key => 3 * key)),
            "Filter" => new(
                output, keys, () => machine.Run(Algorithms.FilterCall(input, output, new MultipleOf(2))),
                () => keys.Where(long.IsEvenInteger).Concat(keys.Skip(keys.Count(long.IsEvenInteger)))),
            "Merge" =>
                Fills(Algorithms.MergeCall(input.Slice(0, n / 2), input.Slice(n / 2, n - n / 2), output), keys.Order),
            "MergeSort" => Fills(Algorithms.MergeSortCall(input, output), keys.Order),
            "SampleSort" => Fills(Algorithms.SampleSortCall(input, output), keys.Order),
            "Transpose" => Fills(
                Algorithms.TransposeCall(Square(input), Square(output)), () => Cells((i, j) => keys[j * side + i])),
            "Multiply" => Fills(
                Algorithms.MultiplyCall(Square(input), Square(input), Square(output)),
                () => Cells((i, j) => Dot(keys, side, i, j))),
            "Ram" => Sorts(Models.RamCall(new Heapsort(n), output)),
            "ExternalMemory" => Sorts(Models.ExternalMemoryCall(new Heapsort(n), output)),
            "IdealCache" => Sorts(Models.IdealCacheCall(new Heapsort(n), output)),
            _ => throw new ArgumentOutOfRangeException(nameof(name)),
        };
    }

    public void Reset() => Initial.CopyTo(Output.Write());

    private static long Dot(long[] square, int side, int row, int column)
    {
        long sum = 0;
        for (int k = 0; k < side; k++)
        {
            sum += square[row * side + k] * square[k * side + column];
        }

        return sum;
    }
}

internal readonly struct Triple : IFunction<long, long>
{
    public long Apply(long value) => 3 * value;
}

internal readonly struct MultipleOf(long divisor) : IFunction<long, bool>
{
    public bool Apply(long value) => value % divisor == 0;
}
