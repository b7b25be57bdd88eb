using System.Diagnostics;

namespace Ppm.Tests;

/// <summary>Each algorithm on a real file, in a child process that is killed at random moments.</summary>
public sealed class KillTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("ppm-");

    public static TheoryData<string> Names => [.. Job.Names];

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(Names))]
    public async Task The_result_is_right_after_kills(string name)
    {
        var random = new Random(1);
        int wanted = Trial.IsDeep ? 15 : 2, resumed = 0;
        for (int launches = 0; resumed < wanted; launches++)
        {
            Assert.True(launches < 30 * wanted, "The kills keep missing the run.");
            string[] arguments = [typeof(KillTests).Assembly.Location, name, Path.Combine(folder.FullName, "job.ppm")];
            using var child = Process.Start(
                new ProcessStartInfo(Environment.ProcessPath!, arguments) { RedirectStandardOutput = true })!;
            try
            {
                string? verdict = await child.StandardOutput.ReadLineAsync().WaitAsync(TimeSpan.FromMinutes(2));
                Assert.True(verdict is KilledChild.Right or KilledChild.RightAfterKill, $"The child said '{verdict}'.");
                resumed += verdict == KilledChild.RightAfterKill ? 1 : 0;
                await Task.Delay(random.Next(2, 30));
                Assert.False(child.HasExited, "The child found a wrong result.");
            }
            finally
            {
                child.Kill();
                await child.WaitForExitAsync();
            }
        }
    }
}
