using Ppm.Generators.Tests.Harness;
using Ppm.Generators.Tests.RandomPrograms;

namespace Ppm.Generators.Tests;

public sealed class RandomProgramTests(FileMachine file) : IClassFixture<FileMachine>
{
    private const int BatchSize = 50;

    private static readonly int Programs = Environment.GetEnvironmentVariable("PPM_DEEP") == "1" ? 10_000 : 300;

    public static TheoryData<int> FirstSeeds => [.. Enumerable.Range(0, Programs / BatchSize).Select(batch => batch * BatchSize)];

    [Theory]
    [MemberData(nameof(FirstSeeds))]
    public void Capsules_do_what_the_plain_method_does(int firstSeed)
    {
        var sources = Enumerable.Range(firstSeed, BatchSize).ToDictionary(seed => seed, seed => new ProgramWriter(seed).Write());
        var trees = sources.Select(source => Build.Parse(source.Value, $"{ProgramWriter.ClassName(source.Key)}.cs"));
        var assembly = new Build(Build.Compile([Build.ParseProgram("Support.cs"), .. trees])).Load();

        var outcomes = sources
            .Select(source => Differential.Compare(
                assembly.GetType(ProgramWriter.ClassName(source.Key))!, "Main", file.Machine, [source.Key], source.Value))
            .ToList();

        Assert.True(outcomes.Distinct().Count() > BatchSize * 0.9, "The programs should not all end alike.");
    }
}
