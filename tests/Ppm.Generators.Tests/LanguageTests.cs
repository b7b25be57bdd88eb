using System.Reflection;
using Ppm.Generators.Tests.Harness;

namespace Ppm.Generators.Tests;

/// <summary>Each public persistent method from nothing to a string under Programs is a test.</summary>
public sealed class LanguageTests(FileMachine file) : IClassFixture<FileMachine>
{
    private static readonly string[] Throwing = ["AnUnmatchedSwitchThrows", "ThrowExpressions"];

    private static readonly Lazy<Assembly> Programs =
        new(() => new Build(Build.Compile(Build.Programs())).Load());

    public static TheoryData<string> Names => [.. Cases.Select(method => method.Name)];

    private static IEnumerable<MethodInfo> Cases => Programs.Value.ExportedTypes
        .SelectMany(type => type.GetMethods())
        .Where(method => method.IsStatic && method.IsDefined(typeof(PersistentAttribute)))
        .Where(method => method.ReturnType == typeof(string) && method.GetParameters() is []);

    [Theory]
    [MemberData(nameof(Names), DisableDiscoveryEnumeration = true)]
    public void Capsules_do_what_the_plain_method_does(string name)
    {
        var type = Cases.Single(method => method.Name == name).DeclaringType!;

        string outcome = Differential.Compare(type, name, file.Machine, Enumerable.Range(1, 10));

        Assert.Equal(Throwing.Contains(name), outcome.StartsWith("threw", StringComparison.Ordinal));
    }
}
