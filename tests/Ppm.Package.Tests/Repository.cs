using System.Reflection;

namespace Ppm.Package.Tests;

internal static class Repository
{
    private static readonly Assembly Tests = typeof(Repository).Assembly;

    public static string Root { get; } =
        Tests.GetCustomAttributes<AssemblyMetadataAttribute>().Single(data => data.Key == "RepositoryRoot").Value!;

    public static string Configuration { get; } =
        Tests.GetCustomAttribute<AssemblyConfigurationAttribute>()!.Configuration;

    public static string Read(string path) => File.ReadAllText(Path.Join(Root, path));

    public static string Sample(string name) =>
        Path.Join(Root, "samples", name, "bin", Configuration, "net10.0", name + ".dll");
}
