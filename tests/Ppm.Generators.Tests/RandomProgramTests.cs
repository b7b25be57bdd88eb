using Microsoft.CodeAnalysis;
using Ppm.Generators.Tests.Harness;
using Ppm.Generators.Tests.RandomPrograms;

namespace Ppm.Generators.Tests;

public sealed class RandomProgramTests(FileMachine file) : IClassFixture<FileMachine>
{
    private const int BatchSize = 100;

    private static readonly int Programs = Environment.GetEnvironmentVariable("PPM_DEEP") == "1" ? 10_000 : 300;

    public static TheoryData<int> FirstSeeds =>
        [.. Enumerable.Range(0, Programs / BatchSize).Select(batch => batch * BatchSize)];

    [Theory]
    [MemberData(nameof(FirstSeeds))]
    public void Capsules_do_what_the_plain_method_does(int firstSeed)
    {
        var sources = Enumerable.Range(firstSeed, BatchSize)
            .ToDictionary(seed => seed, seed => new ProgramWriter(seed).Write());
        var trees = sources.Select(source => Build.Parse(source.Value, $"{ProgramWriter.ClassName(source.Key)}.cs"));
        var input = Build.Compile([Build.ParseProgram("Support.cs"), .. trees]);

        // Nullable analysis is slow, and the fixed programs cover it.
        var options = input.Options.WithNullableContextOptions(NullableContextOptions.Annotations)
            .WithOptimizationLevel(
                firstSeed / BatchSize % 2 == 0 ? OptimizationLevel.Debug : OptimizationLevel.Release);
        var types = new Build(input.WithOptions(options)).Load().ExportedTypes.ToLookup(type => type.Name);

        var outcomes = sources
            .Select(source => Differential.Compare(
                types[ProgramWriter.ClassName(source.Key)].Single(), "Main", file.Machine, [source.Key], source.Value))
            .ToList();

        // Programs that all end alike would test little.
        Assert.InRange(outcomes.Distinct().Count(), (BatchSize * 0.9) + 1, BatchSize);
    }
}
