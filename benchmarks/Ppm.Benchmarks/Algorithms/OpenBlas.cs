using System.Runtime.InteropServices;

namespace Ppm.Benchmarks;

/// <summary>The peer of the matrix product, from Debian's libopenblas0-pthread.</summary>
internal static class OpenBlas
{
    private const int RowMajor = 101, NoTranspose = 111;

    // These variables force a kernel on OpenBLAS, which may be a slow one. It reads them natively when it is loaded.
    static OpenBlas() =>
        Check.That(Unset([.. "OPENBLAS_CORETYPE\0"u8]) == 0 && Unset([.. "OPENBLAS_L2_SIZE\0"u8]) == 0, "unsetenv");

    public static void Multiply(Span<double> a, Span<double> b, Span<double> product, int side) =>
        Dgemm(RowMajor, NoTranspose, NoTranspose, side, side, side, 1, ref a[0], side, ref b[0], side, 0, ref product[0], side);

    [DllImport("libc", EntryPoint = "unsetenv")]
    private static extern int Unset(byte[] name);

    [DllImport("libopenblas.so.0", EntryPoint = "cblas_dgemm")]
    private static extern void Dgemm(
        int order, int transposeA, int transposeB, int rows, int columns, int inner,
        double alpha,
        ref double a,
        int strideA,
        ref double b,
        int strideB,
        double beta,
        ref double product,
        int stride);
}
