using System.Numerics;

namespace Ppm.Kernels;

/// <summary>
/// The sizes of one level of the samplesort. A bucket holds at most n / Buckets keys, plus a stride for each subarray.
/// </summary>
internal readonly struct SamplePlan
{
    public SamplePlan(long length, long memory)
    {
        // Subarrays of 4√n keys keep the table of cuts small. Those that nearly fit in memory are made to fit.
        long root = Root.Square(length), longest = 2 * root <= memory ? memory : 4 * root;
        Subarrays = Split.Parts(length, longest);

        // One key in Θ(log n) is sampled, and fewer if that still keeps each bucket near a subarray's length.
        Stride = Math.Min(longest / 8, Math.Max(4 * BitOperations.Log2((ulong)length), longest / Buckets));
        SamplesPerSubarray = longest / Stride;
        Subarrays = Split.Parts(length, SubarrayLength);
        Samples = length / Stride;
    }

    public long Subarrays { get; }

    public long Stride { get; }

    public long SamplesPerSubarray { get; }

    public long Samples { get; }

    public long SubarrayLength => SamplesPerSubarray * Stride;

    public long Buckets => 3 * Subarrays / 2;

    /// <summary>Where a subarray's first sample is. Staggered, the samples of like subarrays do not bunch.</summary>
    public long FirstSample(long subarray) => subarray * SubarrayLength + Split.Evenly(Stride, Subarrays, subarray);

    /// <summary>Up to this length the one merge of a mergesort costs less than one level of the samplesort.</summary>
    public static long MergeSortLimit(long memory) => Math.Max(2 * memory, 256);
}
