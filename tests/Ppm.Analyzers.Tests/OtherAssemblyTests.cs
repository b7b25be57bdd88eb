using Microsoft.CodeAnalysis;
using Ppm.Analyzers.Tests.Support;

namespace Ppm.Analyzers.Tests;

/// <summary>
/// A build sees a library's metadata, and an editor its project. Both must give the verdicts of one project.
/// </summary>
public class OtherAssemblyTests
{
    private const string Library = """
        public static void Bump(this PCell<int> c) => c.Value++;
        public static int Sum(PArray<int> a) { int s = 0; foreach (int x in a) s += x; return s; }
        public static void Fill(Span<int> s, int v) { for (int i = 0; i < s.Length; i++) s[i] = v; }
        public static void Move<T>(PArray<T> a, long from, long to) where T : unmanaged => a[to] = a[from];
        public static PArray<int> Upper(PArray<int> a) => a.Slice(a.Length / 2, a.Length / 2);
        public static void ClearIf(PCell<int> c, bool wanted) { if (wanted) c.Value = 0; }
        public static bool Claim(PCell<int> c, int me) => c.Cas(0, me);
        public static void Mark(PCell<int> c) => c.Cam(0, 1);
        public static long Stamp() => Clock();
        public static int Square(int x) => x * x;
        public static void Count(int[] table, PCell<int> at) => table[at.Value]++;
        static long Clock() => DateTime.Now.Ticks;
        public readonly record struct Pair(PArray<int> From, PArray<int> To) { public void Step() => To.Set(0, From[0]); }
        [Commit] public static int Load(PCell<int> c) => c.Value;
        [Persistent] public static void Copy(PArray<int> from, PArray<int> to, long lo, long hi)
        {
            if (hi - lo <= 4) { for (long i = lo; i < hi; i++) to[i] = from[i]; return; }
            Fork.Join(() => Copy(from, to, lo, (lo + hi) / 2), () => Copy(from, to, (lo + hi) / 2, hi));
        }
        """;

    private static readonly (string Body, string Ids)[] Uses =
    [
        ("c.Bump();", "PPM001"),
        ("c.Value = 1; c.Bump();", ""),
        ("a[0] = Lib.Sum(a);", "PPM001"),
        ("b[0] = Lib.Sum(a);", ""),
        ("Lib.Fill(a.Write(), a[0]);", "PPM001"),
        ("Lib.Fill(a.Write(), 0); a[b[0]]++;", ""),
        ("Lib.Move(a, 1, 1);", "PPM001"),
        ("Lib.Move(a, 1, 2);", ""),
        ("Lib.Upper(a).Set(0, a[a.Length / 2]);", "PPM001"),
        ("Lib.Upper(a).Set(0, a[a.Length / 2 - 1]);", ""),
        ("Lib.ClearIf(c, false); c.Value++;", "PPM001"),
        ("Lib.ClearIf(c, true); c.Value++;", ""),
        ("new Lib.Pair(a, a).Step();", "PPM001"),
        ("new Lib.Pair(a, b).Step();", ""),
        ("c.Value = Lib.Load(c) + Lib.Square(2);", ""),
        ("Lib.Copy(a, a, 0, 8);", "PPM001"),
        ("Fork.Join(() => Lib.Copy(a, b, 0, 4), () => Lib.Copy(a, b, 4, 8));", ""),
        ("Fork.Join(() => Lib.Copy(a, b, 0, 5), () => Lib.Copy(a, b, 4, 8));", "PPM003"),
        ("a[0] = Lib.Claim(c, 1) ? 1 : 0;", "PPM002"),
        ("Lib.Mark(c); Lib.Mark(a.Cell(0));", "PPM004"),
        ("a[0] = (int)Lib.Stamp();", "PPM005"),
        ("Lib.Count(Table, c);", "PPM005"),
        ("Lib.Count(new int[4], c);", ""),
    ];

    [Theory]
    [InlineData("metadata")]
    [InlineData("reference assembly")]
    [InlineData("project")]
    public async Task A_library_is_judged_by_what_it_does(string seenAs)
    {
        var library = Compiler.Generate(Compiler.Parse(Compiler.InClass("Lib", Library))).Output;
        var reference = seenAs == "project"
            ? (MetadataReference)library.ToMetadataReference()
            : MetadataReference.CreateFromImage(Compiler.Emit(library, metadataOnly: seenAs != "metadata"));

        Assert.Equal(Uses, await VerdictsAsync(reference, Uses.Select(use => use.Body)));
    }

    [Theory]
    [InlineData("")]
    [InlineData("1 0 0 99999999999 x")]
    [InlineData("99999999999999999999")]
    public async Task Without_a_readable_summary_a_method_may_read_and_then_write(string damaged)
    {
        string source = $$"""
            [assembly: System.Reflection.AssemblyMetadata("Ppm.Effects.1 M:Lib.Peek(Ppm.PCell{System.Int32})", "{{damaged}}")]
            public static class Lib { public static int Peek(PCell<int> c) => c.Value; }
            """;
        var reference = MetadataReference.CreateFromImage(Compiler.Emit(Compiler.Parse(source)));

        Assert.Equal([("Lib.Peek(c);", "PPM001")], await VerdictsAsync(reference, ["Lib.Peek(c);"]));
    }

    private static async Task<(string Body, string Ids)[]> VerdictsAsync(
        MetadataReference library, IEnumerable<string> bodies)
    {
        var files = bodies.Select((body, index) => (body, Compiler.InClass($"User{index}", $$"""
            static readonly int[] Table = new int[4];
            [Persistent] static void M(PArray<int> a, PArray<int> b, PCell<int> c) { {{body}} }
            """))).ToList();
        var (_, diagnostics) = await Compiler.BuildAsync(Compiler.Parse(files).AddReferences(library));
        var ids = diagnostics.ToLookup(
            diagnostic => diagnostic.Location.GetMappedLineSpan().Path, diagnostic => diagnostic.Id);
        Assert.DoesNotContain(ids, file => !files.Exists(user => user.body == file.Key));
        return [.. files.Select(file => (file.body, string.Join(' ', ids[file.body].Distinct().Order())))];
    }
}
