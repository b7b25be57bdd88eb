namespace Ppm.Analyzers.Tests.Support;

/// <summary>The body of a class, and exactly the ids that it must get.</summary>
internal sealed record Case(string Name, string[] Ids, string Members)
{
    public string ClassName => "Case_" + Name.Replace('-', '_').Replace('/', '_');
}

/// <summary>
/// The cases under Corpus. Each starts with a line <c>//# name ids</c>, where "clean" stands for no id.
/// </summary>
internal static class Corpus
{
    public static IReadOnlyList<Case> Cases { get; } =
    [
        .. from path in Directory.GetFiles(Path.Combine(AppContext.BaseDirectory, "Corpus")).Order()
           from section in File.ReadAllText(path).Split("//# ").Skip(1)
           let lines = section.Split('\n', 2)
           let header = lines[0].Split(' ')
           select new Case(
               $"{Path.GetFileNameWithoutExtension(path)}/{header[0]}",
               [.. header.Skip(1).Except(["clean"])],
               lines[1]),
    ];
}
