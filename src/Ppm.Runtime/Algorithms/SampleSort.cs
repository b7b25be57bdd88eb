using Ppm.Kernels;

namespace Ppm;

public static partial class Algorithms
{
    /// <summary>Sorts stably in the order of <see cref="Comparer{T}.Default"/>, which puts NaN first.</summary>
    /// <remarks>For M ≥ B²: O((n/B) log_M n) work, O((M/B) log_M n + log² n) depth, O(M/B) capsule work.</remarks>
    [Persistent]
    public static void SampleSort<T>(PArray<T> source, PArray<T> target)
        where T : unmanaged
    {
        Require.DefaultOrder<T>();
        Require.Target(source, target);
        SampleSort(source, target, default(DefaultOrder<T>));
    }

    /// <summary>
    /// Sorts stably by a comparer. An inconsistent one gives the same elements in no particular order.
    /// </summary>
    /// <remarks>For M ≥ B²: O((n/B) log_M n) work, O((M/B) log_M n + log² n) depth, O(M/B) capsule work.</remarks>
    [Persistent]
    public static void SampleSort<T, TComparer>(PArray<T> source, PArray<T> target, TComparer comparer)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        Require.Target(source, target);
        if (source.Length <= SamplePlan.MergeSortLimit(Grain<T>.Memory))
        {
            MergeSort(source, target, comparer);
            return;
        }

        // Sort about √n subarrays, and sample each at a fixed stride.
        var plan = new SamplePlan(source.Length, Grain<T>.Memory);
        var samples = PArray.Scratch<Sample<T>>(plan.Samples);
        Fork.For(0, plan.Subarrays, i =>
        {
            SampleSort(source.Part(i, plan.SubarrayLength), target.Part(i, plan.SubarrayLength), comparer);

            // No race: a subarray is SamplesPerSubarray strides long, so its samples all lie within it.
#pragma warning disable PPM003
            TakeSamples(target, samples.Part(i, plan.SamplesPerSubarray), plan.FirstSample(i), plan.Stride);
#pragma warning restore PPM003
        });

        var pivots = PArray.Scratch<Sample<T>>(plan.Buckets - 1);
        PickPivots(samples, pivots, comparer);

        // cuts[i, j] is where the keys for bucket j start in subarray i. A last column holds the subarray's end.
        var cuts = PArray.Scratch<long>(plan.Subarrays * (plan.Buckets + 1)).AsMatrix(plan.Subarrays, plan.Buckets + 1);
        Fork.For(0, plan.Subarrays, i =>
        {
            var subarray = new Subarray<T, TComparer>(target, i, plan.SubarrayLength, comparer);
            cuts.Set(i, 0, 0);
            cuts.Set(i, plan.Buckets, subarray.Keys.Length);
            Cut(subarray, new Stretch(0, subarray.Keys.Length), pivots, cuts.Row(i).Slice(1, pivots.Length));
        });

        // A transpose and a prefix sum of the cuts tell where each segment goes.
        var byBucket = PArray.Scratch<long>(cuts.Rows * cuts.Columns);
        var sums = PArray.Scratch<long>(byBucket.Length);
        Transpose(cuts, byBucket.AsMatrix(cuts.Columns, cuts.Rows));
        PrefixSum(byBucket, sums);

        var segments = new Segments(cuts, sums, plan.SubarrayLength);
        var buckets = PArray.Scratch<T>(source.Length);
        BucketTranspose(target, buckets, segments, new Stretch(0, plan.Subarrays), new Stretch(0, plan.Buckets));

        // No race: a bucket starts at the number of keys in those before it, so each ends where the next starts.
#pragma warning disable PPM003
        Fork.For(0, plan.Buckets, j =>
        {
            long start = segments.Destination(0, j), end = segments.Destination(0, j + 1);
            if (end - start <= target.Length / 2)
            {
                SampleSort(buckets.Between(start, end), target.Between(start, end), comparer);
            }
            else
            {
                // Only an inconsistent comparer fills a bucket so, and it might do so for ever.
                MergeSort(buckets.Between(start, end), target.Between(start, end), comparer);
            }
        });
#pragma warning restore PPM003
    }

    [Persistent]
    private static void TakeSamples<T>(PArray<T> keys, PArray<Sample<T>> samples, long first, long stride)
        where T : unmanaged =>
        Fork.ForRange(0, samples.Length, Grain<T>.ScatteredReads(stride), (start, end) =>
        {
            for (long i = start; i < end; i++)
            {
                long position = first + i * stride;
                samples.Set(i, new Sample<T>(keys[position], position));
            }
        });

    // The mergesort is stable, so equal keys stay ordered by position, and pivots can divide even all-equal input.
    [Persistent]
    private static void PickPivots<T, TComparer>(
        PArray<Sample<T>> samples, PArray<Sample<T>> pivots, TComparer comparer)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        var sorted = PArray.Scratch<Sample<T>>(samples.Length);
        MergeSort(samples, sorted, new SampleOrder<T, TComparer>(comparer));
        Fork.ForRange(0, pivots.Length, Grain<Sample<T>>.ScatteredReads(sorted.Length / pivots.Length), (start, end) =>
        {
            for (long j = start; j < end; j++)
            {
                pivots.Set(j, sorted[Split.Evenly(sorted.Length, pivots.Length + 1, j + 1)]);
            }
        });
    }

    // Merges a stretch of a sorted subarray with the pivots that fall in it, and keeps only the pivots' ranks.
    [Persistent]
    private static void Cut<T, TComparer>(
        Subarray<T, TComparer> subarray, Stretch stretch, PArray<Sample<T>> pivots, PArray<long> cuts)
        where T : unmanaged
        where TComparer : unmanaged, IComparer<T>
    {
        if (pivots.Length == 0)
        {
            return;
        }

        if (stretch.Length <= Grain<T>.Memory && pivots.Length <= Grain<Sample<T>>.Memory / 2)
        {
            subarray.RankAll(stretch, pivots.Read(), cuts.Write());
            return;
        }

        long middle = pivots.Length / 2, cut = subarray.Rank(stretch, pivots[middle]);
        cuts[middle] = cut;
        Fork.Join(
            () => Cut(subarray, stretch with { End = cut }, pivots.Before(middle), cuts.Before(middle)),
            () => Cut(subarray, stretch with { Start = cut }, pivots.From(middle + 1), cuts.From(middle + 1)));
    }

    // Moves each segment from its subarray to its bucket, by halving the table of segments until a tile fits in memory.
    [Persistent]
    private static void BucketTranspose<T>(
        PArray<T> source, PArray<T> target, Segments segments, Stretch subarrays, Stretch buckets)
        where T : unmanaged
    {
        long keys = segments.Keys(subarrays, buckets);
        if (keys == 0)
        {
            return;
        }

        // No race: the halves share no segment, and the prefix sums give each segment a destination of its own.
#pragma warning disable PPM003
        if (keys <= Grain<T>.Memory && Math.Max(subarrays.Length, buckets.Length) <= Grain<long>.Side)
        {
            segments.Move(source, target, subarrays, buckets, (int)keys);
        }
        else if (subarrays.Length > buckets.Length)
        {
            Fork.Join(
                () => BucketTranspose(source, target, segments, subarrays.FirstHalf, buckets),
                () => BucketTranspose(source, target, segments, subarrays.SecondHalf, buckets));
        }
        else if (buckets.Length > 1)
        {
            Fork.Join(
                () => BucketTranspose(source, target, segments, subarrays, buckets.FirstHalf),
                () => BucketTranspose(source, target, segments, subarrays, buckets.SecondHalf));
        }
        else
        {
            Copy(
                source.Slice(segments.Origin(subarrays.Start, buckets.Start), keys),
                target.Slice(segments.Destination(subarrays.Start, buckets.Start), keys));
        }
#pragma warning restore PPM003
    }
}
