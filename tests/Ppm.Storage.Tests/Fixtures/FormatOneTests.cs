using System.Collections.Concurrent;
using System.IO.Compression;
using Ppm.Storage.Tests.Support;

namespace Ppm.Storage.Tests.Fixtures;

public sealed class FormatOneTests : FileTest
{
    [Theory]
    [InlineData(1)]
    [InlineData(3)]
    public void The_unfinished_run_in_a_file_of_format_1_resumes(int processors)
    {
        using (GZipStream archive = new(File.OpenRead(Path.Join(AppContext.BaseDirectory, "Fixtures/format-1.ppm.gz")), CompressionMode.Decompress))
        using (var file = File.Create(FilePath))
        {
            archive.CopyTo(file);
        }

        AssertSound();
        ConcurrentBag<long> visited = [];
        using var hook = Jobs.OnVisit(FormatOne.Hook, visited.Add);
        using var machine = Open(processors);

        Assert.Equal("Hello, format 1", FormatOne.Greeting(machine));
        Assert.Equal("total 64000", FormatOne.Run(machine));
        Assert.Equal(Enumerable.Range(20, 12).Concat(Enumerable.Range(40, 24)).Select(index => (long)index), visited.Order());
        Assert.Equal(
            Enumerable.Range(0, FormatOne.Length).Select(index => new FormatOne.Tally(1, index * index)), FormatOne.TalliesOf(machine).ToArray());
    }
}
