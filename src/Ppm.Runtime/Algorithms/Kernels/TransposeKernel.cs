using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>The transpose inside one capsule. It goes through ephemeral memory, so that it moves whole rows.</summary>
internal static class TransposeKernel
{
    [MethodImpl(Kernel.Hot)]
    public static void Transpose<T>(PMatrix<T> source, PMatrix<T> target)
        where T : unmanaged
    {
        // An odd stride spreads a column over all the sets of a cache.
        int rows = (int)source.Rows, columns = (int)source.Columns, stride = columns | 1;
        using var buffer = new EphemeralBuffer<T>(rows * stride);
        Span<T> tile = buffer.Span;
        for (int i = 0; i < rows; i++)
        {
            source.Row(i).Read().CopyTo(tile[(i * stride)..]);
        }

        for (int j = 0; j < columns; j++)
        {
            Span<T> row = target.Row(j).Write();
            for (int i = 0; i < row.Length; i++)
            {
                row[i] = tile[i * stride + j];
            }
        }
    }
}
