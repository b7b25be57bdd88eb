using System.Text.RegularExpressions;

namespace Ppm.Package.Tests;

[Collection(nameof(PackedFolder))]
public sealed partial class TutorialTests(PackedFolder packed)
{
    /// <summary>
    /// Saves each program, runs each command, and expects each text, in which dots stand for anything.
    /// </summary>
    [Fact]
    public void The_tutorial_works_word_for_word()
    {
        string folder = Path.GetDirectoryName(packed.Packages)!, output = "";
        int checkedTexts = 0;

        // The first commands make the packages, which the fixture has done.
        foreach (var fence in Fence().Matches(Repository.Read("docs/tutorial.md")).Skip(1))
        {
            string body = fence.Groups["body"].Value;
            switch (fence.Groups["language"].Value)
            {
                case "csharp":
                    File.WriteAllText(Path.Join(folder, "Program.cs"), body);
                    break;
                case "sh":
                    output = Command.Run(folder, "bash", "-c", $"exec 2>&1\n{body}pwd").Output;
                    folder = output.TrimEnd().Split('\n')[^1];
                    break;
                default:
                    var parts = body.Split("...").Select(part => Regex.Escape(OneLine(part)));
                    Assert.True(
                        Regex.IsMatch(OneLine(output), string.Join(".*", parts)), $"Expected\n{body}in\n{output}");
                    checkedTexts++;
                    break;
            }
        }

        Assert.Equal(5, checkedTexts);
    }

    private static string OneLine(string text) => Spaces().Replace(text, " ").Trim();

    [GeneratedRegex(@"^```(?<language>\w+)[^\n]*\n(?<body>.*?)^```", RegexOptions.Multiline | RegexOptions.Singleline)]
    private static partial Regex Fence();

    [GeneratedRegex(@"\s+")]
    private static partial Regex Spaces();
}
