using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>
/// The samplesort's table of segments: segment (i, j) is the keys of subarray i that belong in bucket j.
/// </summary>
/// <param name="cuts">Where each segment starts in its subarray, and in a last column where the subarray ends.</param>
/// <param name="sums">The prefix sums of the cuts, taken column after column.</param>
/// <param name="subarrayLength">The length of every subarray but the last.</param>
internal readonly struct Segments(PMatrix<long> cuts, PArray<long> sums, long subarrayLength)
{
    /// <summary>Where a segment starts among the subarrays.</summary>
    public long Origin(long i, long j) => i * subarrayLength + cuts[i, j];

    /// <summary>
    /// Where a segment starts among the buckets. Ahead of it are cuts[i', j] keys of each subarray from i on, and
    /// cuts[i', j + 1] of each earlier one. Those cuts are consecutive when taken column after column.
    /// </summary>
    public long Destination(long i, long j) => SumBefore(i, j + 1) - SumBefore(i, j);

    /// <summary>The number of keys in a tile of the table.</summary>
    public long Keys(Stretch subarrays, Stretch buckets) =>
        SumBefore(subarrays.End, buckets.End) - SumBefore(subarrays.Start, buckets.End)
        - (SumBefore(subarrays.End, buckets.Start) - SumBefore(subarrays.Start, buckets.Start));

    /// <summary>
    /// Moves a tile through ephemeral memory, with one read for each subarray and one write for each bucket.
    /// </summary>
    [MethodImpl(Kernel.Hot)]
    public void Move<T>(PArray<T> source, PArray<T> target, Stretch subarrays, Stretch buckets, int keys)
        where T : unmanaged
    {
        int rows = (int)subarrays.Length, columns = (int)buckets.Length;
        using var tileBuffer = new EphemeralBuffer<T>(keys);
        using var cutsBuffer = new EphemeralBuffer<int>(rows * (columns + 1));
        Span<T> tile = tileBuffer.Span;
        Span<int> tileCuts = cutsBuffer.Span;
        for (int i = 0, loaded = 0; i < rows; i++)
        {
            ReadOnlySpan<long> row = cuts.Row(subarrays.Start + i).Slice(buckets.Start, columns + 1).Read();
            source.From((subarrays.Start + i) * subarrayLength).Between(row[0], row[^1]).Read().CopyTo(tile[loaded..]);
            for (int j = 0; j <= columns; j++)
            {
                tileCuts[j * rows + i] = loaded + (int)(row[j] - row[0]);
            }

            loaded += (int)(row[^1] - row[0]);
        }

        for (int j = 0; j < columns; j++)
        {
            long bucket = buckets.Start + j;
            Span<T> rest = target.Between(Destination(subarrays.Start, bucket), Destination(subarrays.End, bucket))
                .Write();
            for (int i = 0; i < rows; i++)
            {
                Span<T> segment = tile[tileCuts[j * rows + i]..tileCuts[(j + 1) * rows + i]];
                segment.CopyTo(rest);
                rest = rest[segment.Length..];
            }
        }
    }

    private long SumBefore(long i, long j) => j * cuts.Rows + i is > 0 and var count ? sums[count - 1] : 0;
}
