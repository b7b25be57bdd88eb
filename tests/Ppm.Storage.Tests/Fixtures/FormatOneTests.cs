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
        using (GZipStream archive = new(
            File.OpenRead(Path.Join(AppContext.BaseDirectory, "Fixtures/format-1.ppm.gz")), CompressionMode.Decompress))
        using (var file = File.Create(FilePath))
        {
            archive.CopyTo(file);
        }

        AssertSound();
        ConcurrentBag<long> visited = [];
        FormatOne.OnVisit = visited.Add;
        using var machine = Open(processors);
        var tallies = FormatOne.TalliesOf(machine);
        var indexes = Enumerable.Range(0, FormatOne.Length).Select(index => (long)index).ToList();
        var undone = indexes.FindAll(index => tallies[index].Visits == 0);
        Assert.InRange(undone.Count, 2, FormatOne.Length - 2);

        Assert.Equal("Hello, format 1", FormatOne.Greeting(machine));
        Assert.Equal("total 64000", FormatOne.Run(machine));
        Assert.Equal(undone, visited.Order());
        Assert.Equal(indexes.Select(index => new FormatOne.Tally(1, index * index)), tallies.ToArray());
    }
}
