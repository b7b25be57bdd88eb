namespace Ppm.Generators.Tests.RandomPrograms;

// The ways to declare a persistent method.
internal sealed partial class ProgramWriter
{
    private string InNamespace(string types) => "using static Support;\n" + OneOf(
        () => types,
        () => $"namespace Space{seed};\n{types}",
        () => $"namespace @in.Größe {{\nusing Math = System.Math;\nnamespace Space{seed} {{\n{types}\n}}\n}}");

    /// <summary>A type with a method from <c>(int a, ref int b)</c> to int, which the place may then call.</summary>
    private string Helper(ref Place place)
    {
        // The programs of one batch see each other's extension methods.
        int kind = random.Next(6);
        var (type, name) = ($"Helper{seed}", kind == 4 ? $"Extend{seed}" : Pick("F", "@do", "数", "Run", "__c"));
        var (opening, modifiers, call) = kind switch
        {
            0 => ($"partial record {type}", "static", $"{type}.{name}(#, "),
            1 => ($"partial class {type}<T> where T : class", "static", $"{type}<string>.{name}(#, "),
            2 => ($"partial interface {type} {{ internal partial struct Inner", "static", $"{type}.Inner.{name}(#, "),
            3 => ($"readonly partial record struct {type}(int Field)", "", $"new {type}(#).{name}(1, "),
            4 => ($"static partial class {type}", "static", $"(#).{name}("),
            _ => ($"static partial class {type}", "static", $"{type}.{name}<Color>(#, "),
        };
        bool isExtension = kind == 4, isGeneric = kind == 5;
        var inside = new Place { Depth = 1 }.With(new Local("a", "int", IsForFilters: true))
            .With(new Local("b", "int"));
        string body = Statements(inside.With("return a + b;"), 1, end => $"return {Int(Shallow(end))};\n");
        place = place with { Callees = [call] };
        return $$"""
            {{opening}}
            {
            [Persistent] internal {{modifiers}} int {{name}}{{(isGeneric ? "<TValue>" : "")}}({{(isExtension ? "this " : "")}}int a, ref int b)
            {{(isGeneric ? "where TValue : unmanaged, Enum" : "")}}
            {
            {{(isGeneric ? "b += P(default(TValue)).GetHashCode();" : modifiers == "" ? "b += P(1) + Field;" : "")}}
            {{body}}}
            {{(opening.Contains('{', StringComparison.Ordinal) ? "} }" : "}")}}

            """;
    }
}
