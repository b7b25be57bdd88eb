using Microsoft.CodeAnalysis;
using Ppm.Generators.Tests.Harness;

namespace Ppm.Generators.Tests;

public sealed class AssemblyTests(FileMachine file) : IClassFixture<FileMachine>
{
    private const string Library = """
        namespace Shelf;
        public static partial class Tools
        {
            [Persistent] public static T Last<T>(this PArray<T> items, long back = 1) where T : unmanaged => items[Hidden(items.Length - back)];
            [Persistent] public static (nint Low, int? High) Cut(in decimal price, ref string? text, out bool done) { text += price; done = true; return (1, null); }
            [Persistent] static long Hidden(long n) => Fork.Join(() => n, () => 0).Item1;
            [Persistent] public static int Fail() => throw new ShelfException();
            [Commit] public static int Roll() => 4;
        }
        public partial class Box<T> where T : unmanaged
        {
            public readonly partial record struct Item(T Value) { [Persistent] public T Get() => Value; }
            [Persistent] protected static int Inherited() => 7;
        }
        public sealed class ShelfException() : Exception("from the shelf");
        """;

    private const string User = """
        using Shelf;
        public partial class Demo : Box<int>
        {
            [Persistent]
            public static string Run()
            {
                var items = PArray.Allocate<long>(2);
                items[1] = Tools.Roll();
                string? text = "a";
                try { Tools.Fail(); } catch (ShelfException e) { text += e.Message; }
                var both = Fork.Join(() => items.Last(), () => new Box<char>.Item('c').Get());
                return $"{Tools.Cut(1.5m, ref text, out bool done).Low} {text} {done} {both} {Inherited()}";
            }
        }
        """;

    [Fact]
    public void Persistent_code_calls_into_another_assembly()
    {
        byte[] library = Build.Of(Library).Emit();
        var user = Build.Of(User, MetadataReference.CreateFromImage(library)).Load(library);
        var program = new Case(user.GetType("Demo")!, "Run");

        Assert.All(Enumerable.Range(1, 10), seed =>
        {
            using var machine = Case.Faulty(seed);
            Assert.Equal("1 afrom the shelf1.5 True (4, c) 7", program.Run(machine));
        });
        Assert.Equal(program.RunPlain(file.Machine), program.Run(file.Machine));
    }

    [Fact]
    public void An_editor_sees_the_library_as_a_build_does()
    {
        var library = Build.Of(Library);

        var fromSource = Build.Of(User, library.Output.ToMetadataReference());
        var fromImage = Build.Of(User, MetadataReference.CreateFromImage(library.Emit()));

        Assert.Equal(
            Assert.Single(fromImage.Files).SourceText.ToString(),
            Assert.Single(fromSource.Files).SourceText.ToString());
    }

    [Fact]
    public void A_library_that_was_built_without_the_generator_is_refused()
    {
        var build = Build.Of(User, Build.Of(Library).Input.ToMetadataReference());

        Assert.Equal(Enumerable.Repeat("PPM116", 5), build.Refusals.Select(refusal => refusal.Id));
    }
}
