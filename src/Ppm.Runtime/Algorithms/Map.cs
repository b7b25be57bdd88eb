using Ppm.Kernels;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>Sets <c>target[i]</c> to the function's result for <c>source[i]</c>.</summary>
    /// <remarks>O(n/B) work, O(log n) depth, O(1) capsule work.</remarks>
    [Persistent]
    public static void Map<T, TResult, TFunction>(PArray<T> source, PArray<TResult> target, TFunction function)
        where T : unmanaged
        where TResult : unmanaged
        where TFunction : unmanaged, IFunction<T, TResult>
    {
        Require.Target(source, target);
        Fork.ForRange(0, source.Length, Math.Min(Grain<T>.Leaf, Grain<TResult>.Leaf), (start, end) =>
        {
            ReadOnlySpan<T> input = source.Between(start, end).Read();
            Span<TResult> output = target.Between(start, end).Write();
            for (int i = 0; i < input.Length; i++)
            {
                output[i] = function.Apply(input[i]);
            }
        });
    }

    [Persistent]
    private static void Copy<T>(PArray<T> source, PArray<T> target)
        where T : unmanaged =>
        Fork.ForRange(0, source.Length, Grain<T>.Leaf, (start, end) =>
            source.Between(start, end).Read().CopyTo(target.Between(start, end).Write()));
}
