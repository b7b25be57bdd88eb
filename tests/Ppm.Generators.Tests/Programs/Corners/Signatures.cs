using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using static Support;

namespace My.App;

public static partial class Corners
{
    [Persistent, Obsolete("old")] static int Old() => Older();
    [Obsolete("older", error: true)] static int Older() => 1;
    [Persistent, MethodImpl(MethodImplOptions.NoInlining), SkipLocalsInit] [return: NotNull] internal static string? Attributed([NotNull] string? s /* c */ // d
      , [AllowNull] string t = null!) => s ??= Text("x")!;
    [Persistent] public static string Attributes() => $"{Old()}{Attributed(null)}";
    [Persistent] static void Nothing() { }
    [Persistent] static int Throws() => throw new CodeException(1);
    [Persistent] static void Forever() { while (true) Capsule.Commit(); }
    [Persistent] static void Spin() { for (;;) { } }
    [Persistent] static void OutOnly(out int a, out string b) { a = 1; b = ""; }
    [Persistent] static void Discards(int _, int __) => P(_ + __);
    [Persistent] static void Instance(int Instance, int Run, int Ppm, int System) => P(Instance);
    [Persistent] static void Run() => Nothing();
    [Persistent] static new int ToString(int n) => n;
}

public partial class Outer<T>
{
    protected internal partial record struct Mid<U>(U Value) where U : unmanaged
    {
        [Persistent] private static int X() => 1;
        [Persistent] public readonly U Get<V>(V v) where V : unmanaged => P(Value);
        [Persistent] public static int Shadow<V>() where V : unmanaged => P(1);
    }
    private struct Secret { public int N; }
    [Persistent] public static int UsesSecret() { var s = P(new Secret { N = 1 }); Capsule.Commit(); return s.N + new Mid<int>(2).Get('c') + Mid<long>.Shadow<int>(); }
}
public static partial class Caller { [Persistent] public static string Generic() => $"{Outer<string>.UsesSecret()}{Outer<List<int>[]>.UsesSecret()}{Refy.F()}"; }
public ref partial struct Refy { [Persistent] public static int F() => P(1); }
