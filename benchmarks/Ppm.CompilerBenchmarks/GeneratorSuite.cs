namespace Ppm.CompilerBenchmarks;

/// <summary>What the generator, and the compilation of its output, add to a build.</summary>
internal sealed class GeneratorSuite : ISuite
{
    private const int MethodsPerFile = 20;

    // Ten times the work, and half as much again for the collector and the caches.
    private const double Linear = 15;

    public IEnumerable<Comparison> Comparisons() =>
    [
        // What marking adds must stay under 3 times the unmarked time.
        new("1,000 methods", Build(Methods(1000)), "unmarked", BuildUnmarked(Methods(1000)), 1 + 3),
        new("10,000 methods", Build(Methods(10_000)), "1,000 methods", Build(Methods(1000)), Linear),
        new("5,000 methods in one type", Build([Type(0, 5000)]), "500", Build([Type(0, 500)]), Linear),
        new("A method of 2,000 boundaries", Build([LongMethod(1000)]), "200", Build([LongMethod(100)]), Linear),
    ];

    private static Action Build(string[] files) => () => Compiler.Emit(Compiler.Generate(Compiler.Parse(files)));

    private static Action BuildUnmarked(string[] files)
    {
        string[] unmarked = [.. files.Select(file => file.Replace("[Persistent]", "", StringComparison.Ordinal))];
        return () => Compiler.Emit(Compiler.Parse(unmarked));
    }

    private static string[] Methods(int count) =>
        [.. Enumerable.Range(0, count / MethodsPerFile).Select(index => Type(index, MethodsPerFile))];

    private static string Type(int index, int methods) =>
        $"public static partial class Type{index}\n{{\n{string.Concat(Enumerable.Range(0, methods).Select(Method))}}}\n";

    // A loop with a commit, a recursion with a fork, a parallel loop, and a caller of the three.
    private static string Method(int index) => (index % 4) switch
    {
        0 => $$"""
            [Persistent]
            public static long M{{index}}(PArray<long> values)
            {
                long sum = 0;
                for (long i = 0; i < values.Length; i++)
                {
                    long old = values[i];
                    Capsule.Commit();
                    values[i] = old + {{index}};
                    sum += Math.Abs(old);
                }

                return sum;
            }

            """,
        1 => $$"""
            [Persistent]
            public static long M{{index}}(PArray<long> values)
            {
                if (values.Length <= 64)
                {
                    long sum = 0;
                    foreach (long value in values.Read()) sum += value;
                    return sum;
                }

                long half = values.Length / 2;
                var (left, right) = Fork.Join(
                    () => M{{index}}(values.Slice(0, half)), () => M{{index}}(values.Slice(half, values.Length - half)));
                return left + right;
            }

            """,
        2 => $$"""
            [Persistent]
            public static void M{{index}}(PArray<long> source, PArray<long> target)
            {
                Fork.ForRange(0, source.Length, 1024, (from, to) =>
                {
                    for (long i = from; i < to; i++) target[i] = Math.Max(source[i], {{index}});
                });
            }

            """,
        _ => $$"""
            [Persistent]
            public static string M{{index}}(PArray<long> source, int rounds)
            {
                var target = PArray.Scratch<long>(source.Length);
                M{{index - 1}}(source, target);
                long total = rounds > 0 ? M{{index - 3}}(target) : 0;
                return $"{total} of {M{{index - 2}}(target)}";
            }

            """,
    };

    private static string LongMethod(int steps) =>
        "public static partial class Long\n{\n[Persistent] static long Step(long x) => x + 1;\n"
        + "[Persistent] public static long Run(long sum)\n{\n"
        + string.Concat(Enumerable.Range(0, steps).Select(i =>
            $"long x{i} = sum + Step({i});\nif (x{i} % 3 == 0) {{ Capsule.Commit(); sum += x{i}; }}\n"))
        + "return sum;\n}\n}\n";
}
