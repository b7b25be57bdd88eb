using Ppm.Capsules;

namespace Ppm.Generators.Tests;

/// <summary>What another process makes of a saved exception.</summary>
public sealed class ExceptionImageTests
{
    private static readonly Exception[] Samples =
    [
        new InvalidOperationException(),
        new ArgumentOutOfRangeException("count", 7, "Too many."),
        new FileNotFoundException("Gone.", "a.txt", new IOException("Disk \0 é", 28)),
        new AggregateException(new FormatException("first"), new TimeoutException("second")),
        new ObjectDisposedException("stream"),
        new System.ComponentModel.Win32Exception(2),
        new System.Text.Json.JsonException("Bad.", "$.a", 1, 2),
        new System.Runtime.CompilerServices.SwitchExpressionException(DayOfWeek.Monday),
        new OperationCanceledException(new CancellationToken(canceled: true)),
        new CodedException<decimal>(1.50m, ["a", "b"]),
    ];

    public static TheoryData<int> Indices => [.. Enumerable.Range(0, Samples.Length)];

    [Theory]
    [MemberData(nameof(Indices))]
    public void It_keeps_its_type_message_and_cause(int index)
    {
        var thrown = Samples[index];

        var rebuilt = ExceptionImage.Rebuild(ExceptionImage.Of(thrown));

        Assert.Equal(Describe(thrown), Describe(rebuilt));
    }

    [Fact]
    public void It_keeps_the_fields_that_can_be_persisted()
    {
        var rebuilt = Assert.IsType<CodedException<(int, char)>>(
            ExceptionImage.Rebuild(ExceptionImage.Of(new CodedException<(int, char)>((1, 'x'), ["a"]))));

        Assert.Equal((1, 'x'), rebuilt.Code);
    }

    [Fact]
    public void An_image_that_is_cut_short_is_refused()
    {
        byte[] image = ExceptionImage.Of(Samples[2]);

        Assert.All(Enumerable.Range(0, image.Length), length =>
            Assert.Throws<PpmException>(() => ExceptionImage.Rebuild(image[..length])));
    }

    private static string Describe(Exception? exception) =>
        exception is null
            ? ""
            : $"{exception.GetType()} {exception.HResult} {exception.Message} {Describe(exception.InnerException)}";

    private sealed class CodedException<T>(T code, List<string> names) : Exception
    {
        public T Code { get; } = code;

        public override string Message => $"{Code} in {string.Join(", ", names)}";
    }
}
