using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Kernels;

/// <summary>
/// Multiplies in ephemeral memory, reading each input element once and writing each output element once. A strip of
/// six rows of A meets a panel of B that is one <typeparamref name="TVector"/> wide, with the sums in registers.
/// </summary>
internal static class PackedProduct<T, TVector, TLanes>
    where T : unmanaged
    where TVector : unmanaged
    where TLanes : struct, ILanes<T, TVector>
{
    private const int Height = 6;

    // The inner dimension goes in layers of this depth, so that the sums and a layer of B share the L2 cache.
    private const int Depth = 128;

    private static int Width => Unsafe.SizeOf<TVector>() / Unsafe.SizeOf<T>();

    [MethodImpl(Kernel.Hot)]
    public static void Multiply(PMatrix<T> a, PMatrix<T> b, PMatrix<T> product, TLanes lanes, T zero)
    {
        int rows = (int)a.Rows, inner = (int)a.Columns;
        int strips = (rows + Height - 1) / Height, panels = ((int)b.Columns + Width - 1) / Width;

        // One more row than needed keeps the panels from falling into the same cache sets.
        int panelLength = Math.Min(inner, Depth) + 1;
        using var packedB = new EphemeralBuffer<TVector>(panels * panelLength);
        using var packedA = new EphemeralBuffer<T>(Height * Depth);
        using var sums = new EphemeralBuffer<TVector>(strips * panels * Height);
        MemoryMarshal.Cast<TVector, T>(sums.Span).Fill(zero);

        for (int k = 0; k < inner; k += Depth)
        {
            int depth = Math.Min(Depth, inner - k);
            PackPanels(b.Slice(k, 0, depth, b.Columns), packedB.Span, panelLength);
            PMatrix<T> layer = a.Slice(0, k, rows, depth);
            for (int strip = 0; strip < strips; strip++)
            {
                PackStrip(layer, strip * Height, packedA.Span);
                for (int panel = 0; panel < panels; panel++)
                {
                    int upcoming = (strip + 1) * Height + panel;
                    if (panel < Height && upcoming < rows && depth == Depth)
                    {
                        CacheLine.Prefetch(layer.Row(upcoming).Read());
                    }

                    ref TVector tile = ref sums.Span[(strip * panels + panel) * Height];
                    Accumulate(ref packedA.Span[0], ref packedB.Span[panel * panelLength], ref tile, depth, lanes);
                }
            }
        }

        Unpack(sums.Span, panels, product);
    }

    // Padding repeats the last row or column, so a user's operators see no operands but those of the true product.
    [MethodImpl(Kernel.Hot)]
    private static void PackStrip(PMatrix<T> a, int firstRow, Span<T> packed)
    {
        for (int i = 0; i < Height; i++)
        {
            ReadOnlySpan<T> row = firstRow + i < a.Rows
                ? a.Row(firstRow + i).Read()
                : packed.Slice((i - 1) * Depth, Depth);
            row.CopyTo(packed[(i * Depth)..]);
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void PackPanels(PMatrix<T> b, Span<TVector> packed, int panelLength)
    {
        for (int k = 0; k < b.Rows; k++)
        {
            if (b.Rows == Depth && k + 4 < Depth)
            {
                CacheLine.Prefetch(b.Row(k + 4).Read());
            }

            ReadOnlySpan<T> row = b.Row(k).Read();
            var whole = MemoryMarshal.Cast<T, TVector>(row);
            for (int panel = 0; panel < whole.Length; panel++)
            {
                packed[panel * panelLength + k] = whole[panel];
            }

            if (whole.Length * Width < row.Length)
            {
                var last = MemoryMarshal.Cast<TVector, T>(packed.Slice(whole.Length * panelLength + k, 1));
                last.Fill(row[^1]);
                row[(whole.Length * Width)..].CopyTo(last);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Unpack(ReadOnlySpan<TVector> sums, int panels, PMatrix<T> product)
    {
        for (int i = 0; i < product.Rows; i++)
        {
            Span<T> row = product.Row(i).Write();
            for (int panel = 0; panel < panels; panel++)
            {
                var sum = MemoryMarshal.Cast<TVector, T>(
                    sums.Slice((i / Height * panels + panel) * Height + i % Height, 1));
                sum[..Math.Min(Width, row.Length - panel * Width)].CopyTo(row[(panel * Width)..]);
            }
        }
    }

    [MethodImpl(Kernel.Hot)]
    private static void Accumulate(ref T a, ref TVector b, ref TVector sums, int depth, TLanes lanes)
    {
        TVector s0 = sums, s1 = Unsafe.Add(ref sums, 1), s2 = Unsafe.Add(ref sums, 2);
        TVector s3 = Unsafe.Add(ref sums, 3), s4 = Unsafe.Add(ref sums, 4), s5 = Unsafe.Add(ref sums, 5);
        for (; depth > 0; depth--)
        {
            TVector right = b;
            lanes.MultiplyAdd(a, right, ref s0);
            lanes.MultiplyAdd(Unsafe.Add(ref a, Depth), right, ref s1);
            lanes.MultiplyAdd(Unsafe.Add(ref a, 2 * Depth), right, ref s2);
            lanes.MultiplyAdd(Unsafe.Add(ref a, 3 * Depth), right, ref s3);
            lanes.MultiplyAdd(Unsafe.Add(ref a, 4 * Depth), right, ref s4);
            lanes.MultiplyAdd(Unsafe.Add(ref a, 5 * Depth), right, ref s5);
            a = ref Unsafe.Add(ref a, 1);
            b = ref Unsafe.Add(ref b, 1);
        }

        sums = s0;
        Unsafe.Add(ref sums, 1) = s1;
        Unsafe.Add(ref sums, 2) = s2;
        Unsafe.Add(ref sums, 3) = s3;
        Unsafe.Add(ref sums, 4) = s4;
        Unsafe.Add(ref sums, 5) = s5;
    }
}
