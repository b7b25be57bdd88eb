using Ppm.Capsules;
using Ppm.CompilerServices;

namespace Ppm;

/// <summary>
/// A call of a persistent method that returns nothing, for <c>Machine.Run</c>. Making it runs nothing.
/// </summary>
public sealed class PersistentCall
{
    internal PersistentCall(Invocation invocation) => Invocation = invocation;

    internal Invocation Invocation { get; }

    /// <summary>The method's name and its arguments.</summary>
    public override string ToString() => Invocation.Identity.Text;
}

/// <summary>A call of a persistent method, for <c>Machine.Run</c>. Making it runs nothing.</summary>
/// <typeparam name="TResult">What the method returns.</typeparam>
public sealed class PersistentCall<TResult>
{
    internal PersistentCall(Invocation invocation) => Invocation = invocation;

    internal Invocation Invocation { get; }

    /// <summary>The method's name and its arguments.</summary>
    public override string ToString() => Invocation.Identity.Text;

    internal static TResult Decode(byte[] result)
    {
        var reader = new ClosureReader(result);
        return typeof(TResult) == typeof(string) ? (TResult)(object)reader.GetText()! : reader.Get<TResult>();
    }
}
