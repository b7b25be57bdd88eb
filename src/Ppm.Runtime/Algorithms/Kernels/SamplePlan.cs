using System.Numerics;

namespace Ppm.Kernels;

/// <summary>
/// The sizes of one level of the samplesort. A bucket holds at most n / Buckets keys, plus a stride for each subarray.
/// </summary>
internal readonly struct SamplePlan
{
    public SamplePlan(long length, long memory)
    {
        // Subarrays of 4√n keys make the table of cuts an eighth of the input. None need be smaller than memory.
        long longest = Math.Max(memory, 4 * Root.Square(length));
        Subarrays = (length + longest - 1) / longest;

        // Every (log n)-th key is sampled, and fewer if that still keeps each bucket within a subarray's length.
        Stride = Math.Min(longest / 8, Math.Max(BitOperations.Log2((ulong)length), longest / Buckets));
        SamplesPerSubarray = longest / Stride;
        Subarrays = (length + SubarrayLength - 1) / SubarrayLength;
        Samples = length / Stride;
    }

    public long Subarrays { get; }

    public long Stride { get; }

    public long SamplesPerSubarray { get; }

    public long Samples { get; }

    public long SubarrayLength => SamplesPerSubarray * Stride;

    public long Buckets => 2 * Subarrays;

    /// <summary>Up to this length the few levels of a mergesort cost less than one level of the samplesort.</summary>
    public static long MergeSortLimit(long memory) => Math.Max(4 * memory, 256);
}
