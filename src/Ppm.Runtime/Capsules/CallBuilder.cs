using System.Buffers;
using System.ComponentModel;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

/// <summary>Makes a <see cref="PersistentCall"/> from a method and its arguments. For generated code only.</summary>
/// <param name="method">The method to call.</param>
[EditorBrowsable(EditorBrowsableState.Never)]
public sealed class CallBuilder(PersistentMethod method)
{
    private readonly ArrayBufferWriter<byte> values = new(64);
    private readonly List<Argument> arguments = [];

    /// <summary>Adds the next argument: an unmanaged value or a string.</summary>
    public CallBuilder With<T>(T value)
    {
        bool isText = typeof(T) == typeof(string);
        int bytes = isText ? Closure.SizeOf(value as string) : Closure.SizeOf<T>();
        if (values.WrittenCount + bytes > ClosureHeader.MaxClosureBytes - ClosureHeader.Bytes)
        {
            throw new ArgumentException("The arguments take more than 128 MiB. Keep long texts in a PArray<char>.");
        }

        var writer = new ClosureWriter(values.GetSpan(bytes));
        if (isText)
        {
            writer.PutText(value as string);
        }
        else
        {
            writer.Put(value);
        }

        arguments.Add(new(value, values.WrittenCount..(values.WrittenCount + bytes)));
        values.Advance(bytes);
        return this;
    }

    /// <summary>The call of a method that returns nothing.</summary>
    /// <param name="resultBytes">The room of the result slot, if the method copies ref arguments out to it.</param>
    public PersistentCall ReturningVoid(int resultBytes = 0) => new(Build(typeof(void), 0, resultBytes));

    /// <summary>
    /// The call of a method that returns an unmanaged value or a string, at the start of its result slot.
    /// </summary>
    /// <param name="resultBytes">The room of the result slot, if the method copies ref arguments out to it.</param>
    public PersistentCall<T> Returning<T>(int resultBytes = 0) =>
        new(Build(typeof(T), Closure.SizeOf<T>(), resultBytes));

    private Invocation Build(Type resultType, int resultBytes, int slotBytes) =>
        new(method, values.WrittenSpan.ToArray(), [.. arguments], resultType, resultBytes, Math.Max(
            resultBytes, slotBytes));
}
