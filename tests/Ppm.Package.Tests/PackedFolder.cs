using System.Text.RegularExpressions;

namespace Ppm.Package.Tests;

[CollectionDefinition(nameof(PackedFolder))]
public sealed class PackedFolderUsers : ICollectionFixture<PackedFolder>;

/// <summary>The packed solution, and console projects outside the repository that refer to nothing else.</summary>
public sealed partial class PackedFolder : IDisposable
{
    private readonly TemporaryFolder folder = new();

    public PackedFolder()
    {
        Command.Run(
            Repository.Root, "dotnet", "pack", "Ppm.sln", "-c", Repository.Configuration, "--no-build", "-o", Packages)
            .Succeeded();

        // A package cache of its own, since the user's would shadow a version that was packed again.
        File.WriteAllText(folder["nuget.config"], $"""
            <configuration>
              <config><add key="globalPackagesFolder" value="{folder["cache"]}" /></config>
              <packageSources><add key="packed" value="{Packages}" /></packageSources>
            </configuration>
            """);
    }

    public string Packages => folder["packages"];

    public void Dispose() => folder.Dispose();

    /// <summary>Each compiler message as its file's name and its id.</summary>
    internal static ILookup<string, string> DiagnosticsOf(Outcome build) => Diagnostic().Matches(build.Output)
        .Select(match => (File: Path.GetFileName(match.Groups["file"].Value), Id: match.Groups["id"].Value))
        .Distinct()
        .ToLookup(found => found.File, found => found.Id);

    internal string NewProject(string name, params (string Name, string Text)[] sources)
    {
        string project = Directory.CreateDirectory(folder[name]).FullName;
        File.WriteAllText(Path.Join(project, name + ".csproj"), """
            <Project Sdk="Microsoft.NET.Sdk">
              <PropertyGroup>
                <OutputType>Exe</OutputType>
                <TargetFramework>net10.0</TargetFramework>
                <ImplicitUsings>enable</ImplicitUsings>
                <Nullable>enable</Nullable>
                <NuGetAudit>false</NuGetAudit>
              </PropertyGroup>
              <ItemGroup>
                <PackageReference Include="Ppm" Version="0.1.0" />
              </ItemGroup>
            </Project>
            """);
        foreach (var source in sources)
        {
            File.WriteAllText(Path.Join(project, source.Name), source.Text);
        }

        return project;
    }

    [GeneratedRegex(
        @"^\s*(?<file>[^(:\n]+)(\([\d,]+\))?\s?: (\w+ \w+ )?(warning|error) (?<id>\w+):", RegexOptions.Multiline)]
    private static partial Regex Diagnostic();
}
