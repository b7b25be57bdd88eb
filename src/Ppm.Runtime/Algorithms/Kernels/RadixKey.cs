using System.Runtime.CompilerServices;

namespace Ppm.Kernels;

/// <summary>Maps primitive numbers to unsigned keys that order, and tie, as the default comparer does.</summary>
internal static class RadixKey<T>
    where T : unmanaged
{
    private const ulong SignBit = 1UL << 63;

    public static bool IsSupported => IsSigned || IsUnsigned || IsFloat;

    public static bool IsFloat
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(T) == typeof(double) || typeof(T) == typeof(float);
    }

    private static bool IsSigned
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get => typeof(T) == typeof(long) || typeof(T) == typeof(int)
            || typeof(T) == typeof(short) || typeof(T) == typeof(sbyte);
    }

    private static bool IsUnsigned =>
        typeof(T) == typeof(ulong) || typeof(T) == typeof(uint) || typeof(T) == typeof(ushort)
        || typeof(T) == typeof(byte) || typeof(T) == typeof(char);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static ulong Of(T value)
    {
        if (typeof(T) == typeof(long))
        {
            return Unsafe.BitCast<T, ulong>(value) ^ SignBit;
        }

        if (IsFloat)
        {
            return OfDouble(AsDouble(value));
        }

        ulong bits = Unsafe.SizeOf<T>() switch
        {
            1 => Unsafe.BitCast<T, byte>(value),
            2 => Unsafe.BitCast<T, ushort>(value),
            4 => Unsafe.BitCast<T, uint>(value),
            _ => Unsafe.BitCast<T, ulong>(value),
        };
        return IsSigned ? bits ^ (1UL << (8 * Unsafe.SizeOf<T>() - 1)) : bits;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static double AsDouble(T value) =>
        typeof(T) == typeof(float) ? Unsafe.BitCast<T, float>(value) : Unsafe.BitCast<T, double>(value);

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static ulong OfDouble(double value)
    {
        // Negating the magnitude, where most radix sorts flip its bits, makes the two zeros tie.
        long bits = BitConverter.DoubleToInt64Bits(value);
        long negative = bits >> 63;
        long signed = ((bits & long.MaxValue) ^ negative) - negative;
        return double.IsNaN(value) ? 0 : (ulong)signed ^ SignBit;
    }
}
