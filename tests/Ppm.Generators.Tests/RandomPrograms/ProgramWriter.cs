using System.Text;

namespace Ppm.Generators.Tests.RandomPrograms;

/// <summary>
/// Writes a random, well-typed, terminating program over the types of Programs/Support.cs. It is a class with a
/// persistent <c>Main</c>, whose result shows the last value of its locals and any exception that reached it.
/// </summary>
internal sealed partial class ProgramWriter(int seed)
{
    private readonly Random random = new(seed);
    private int names;

    public static string ClassName(int seed) => $"Program{seed}";

    public string Write()
    {
        var place = new Place { Depth = 2 };
        string helper = random.Next(3) == 0 ? Helper(ref place) : "";
        var main = new StringBuilder();
        foreach (string type in (string[])["int", Pick(Types), Pick(Types)])
        {
            main.Append(Declare(type, place with { Depth = 0, AllowsBoundaries = false }, ref place));
        }

        string shown = string.Join(' ', place.Locals.Select(local => $"{{{local.Name}}}"));
        var inside = place with { Depth = random.Next(1, 4), Jumps = [$"return $\"early {shown}\";"] };
        string body = Statements(inside, inside.Depth == 1 ? 2 : 1, _ => "");
        return InNamespace($$"""
            {{helper}}public static partial class {{ClassName(seed)}}
            {
            [Persistent] public static string Main()
            {
            {{main}}string error = "";
            try {
            {{body}}}
            catch (Exception e) { error = e.Message; }
            return $"{error} {{shown}}";
            }
            }
            """);
    }

    private string Block(Place place) => $"{{\n{Statements(place, random.Next(5) == 0 ? 2 : 1, _ => "")}}}\n";

    private string Statements(Place place, int count, Func<Place, string> ending)
    {
        var text = new StringBuilder();
        for (int i = 0; i < count; i++)
        {
            text.Append(random.Next(3) == 0 ? Declaration(ref place) : "").Append(Statement(place));
        }

        return text.Append(ending(place)).ToString();
    }

    private Place Shallow(Place place) => place with { Depth = random.Next(1, 3) };

    private string Declaration(ref Place place)
    {
        var (p, name, other) = (Shallow(place), place.NextName, place.NextName + "b");
        switch (random.Next(11))
        {
            case 0:
                place = place.With(new Local(name, "int")).With(new Local(other, "string?"));
                return $"var ({name}, {other}) = Fork.Join(() => {Int(p.InBranch())}, () => {Text(p.InBranch())});\n";
            case 1:
                string function = $"f{++names}";
                place = place with { Functions = place.Functions.Add(function) };
                return Named(n => $"int {function}(int {n}) => {Int(Matched(p, n).InFunction())};\n");
            case 2:
                place = place.With(new Local(name, "int"));
                return $"if ({Other("int?", p)} is not int {name}) {name} = {Int(p)};\n";
            case 3 when !place.Jumps.Exists(jump => jump.StartsWith("goto", StringComparison.Ordinal)):
                // C# lets no goto pass a using declaration, not even on its way out of the block.
                return Named(n => $"using var {n} = new Lease({Int(p)});\n");
            case 4:
                // The delegate and the list stay on one side of every boundary.
                place = place.With(new Local(name, "int"));
                var plain = p with { Locals = p.InFunction().Locals, AllowsBoundaries = false };
                return Named(n => $"Func<int, int> {n}f = {n} => {Int(Matched(plain, n))};\n"
                    + $"List<int> {n}s = [{n}f(1)];\nint {name} = {n}s[0] + {n}f(2);\n");
            case 5:
                place = place.With(new Local(name, "int", IsWritable: false));
                return $"#if NEVER\nlong {name} =\n#else\nint {name} =\n#endif\n{Int(p)};\n";
            case 6:
                place = place.With(new Local(name, "string?"));
                return $"string? {name};\nif ({Bool(p)}) {name} = new string('x', 700); else {name} = {Text(p)};\n";
            default:
                return Declare(Pick(Types), p, ref place);
        }
    }

    private string Declare(string type, Place valuePlace, ref Place place)
    {
        string text = $"{type} {place.NextName} = {Expression(type, valuePlace)};\n";
        place = place.With(new Local(place.NextName, type, IsForFilters: random.Next(3) == 0));
        return text;
    }

    private string Statement(Place place)
    {
        var p = Shallow(place);
        return place.Depth > 0 && random.Next(4) > 0 ? Compound(place.Deeper, p) : OneOf(
            () => "Capsule.Commit();\n",
            () => $"_ = {Effect(p)};\n",
            () => Pick(Types) is var type && Write(type, p) is { } v ? $"{v} = {Expression(type, p)};\n" : null,
            () => Write("int", p) is { } a && Write("int", p) is { } b
                ? $"({a}, {b}) = ({b} + {Int(p)}, {Int(p)});\n"
                : null,
            () => $"P({Int(p)});\n",
            () => Write("Tally", p) is { } v ? $"({v}.Total, {v}[{Int(p)}]) = ({Int(p)}, {Int(p)});\n" : null,
            () => Write("(int A, long B)", p) is { } v ? $"{v}.{Pick("A", "B")} {Pick("=", "-=")} {Int(p)};\n" : null,
            () => $"lock (Trace) Note({Int(p with { AllowsBoundaries = false })});\n",
            () => p.Jumps.IsEmpty ? null : $"if ({Bool(p)}) {Pick([.. p.Jumps])}\n");
    }

    // The statements inside are at the first place, and the expressions at the second.
    private string Compound(Place inner, Place p)
    {
        string v = inner.NextName;
        var counted = inner.With(new Local(v, "int", IsWritable: false)).With("break;", "continue;");
        return OneOf(
            () => $"if ({Bool(p)}) {Block(inner)}{Pick("", $"else {Block(inner)}")}",
            () => $"for (int {v} = 0; {v} < 2 && {Bool(p)}; {v} += {Pick("1", "P(1)")}) {Block(counted)}",
            () => $"{{ int {v} = 0; while ({Pick($"{v}++", $"P({v}++)")} < 2) {Block(counted)}}}\n",
            () => $"{{ int {v} = 0; do {Block(counted)}while (++{v} < 2 && {Bool(p)}); }}\n",
            () => $"foreach (int {v} in Cut(\"ab\")) {Block(counted)}",
            () => $"foreach (int {v} in new[] {{ {Int(p)}, {Int(p)} }}) {Block(counted)}",
            () => $"foreach (int {v} in Filled({Int(p)})) {Block(counted)}",
            () => $"foreach (var ({v}, _) in new Countdown({Int(p)} & 2)) {Block(counted)}",
            () => Named(n =>
                $"{{ int {n}n = 0; {n}: {Block(inner.With($"goto {n}end;"))}if ({n}n++ < 1) goto {n}; {n}end: ; }}\n"),
            () => $"switch ({Int(p)} & 3) {{\ncase 0: {Block(inner.With("break;"))}goto case 2;\ndefault: {Block(inner)}break;\n"
                + $"case 2: case 3: {Block(inner)}break;\n}}\n",
            () => Named(n => $"switch ({Other("int?", p)}) {{\ncase int {n} when {Bool(Matched(p, n))}: {Block(Matched(inner, n))}break;\n"
                + $"case null: {Block(inner)}goto default;\ndefault: {Block(inner.With("break;"))}break;\n}}\n"),
            () => $"{Pick("checked", "unchecked")} {Block(inner)}",
            () => $"using (new Lease({Int(p)})) {Block(inner)}",
            () => Try(inner, p),
            () => Try(inner, p),
            () => Try(inner, p),
            () => $"Fork.Join(() => {Block(inner.InBranch())}, () => {Block(inner.InBranch())});\n",
            () => $"Fork.ForRange(0, 3, 2, ({v}, {v}to) => {Block(inner.InBranch().With(new Local(v, "long")))});\n",
            () =>
                $"Fork.For(0, {Int(p)} & 2, {v} => {Block(inner.InBranch().With(new Local(v, "long")).With("return;"))});\n");
    }

    private string Try(Place inner, Place p)
    {
        string Body() =>
            $"{{\n{Statements(inner, 1, end => Pick("", $"Fail({Int(Shallow(end))});\n", $"{Pick("Check", "Gamble")}({Int(Shallow(end))} * 5);\n"))}}}\n";
        string Catch() => Named(e => OneOf(
            () =>
                $"catch (CodeException {e}) when ({e}.Code % 20 == 0 || {Bool(Untraced(p))}) {Block(inner.With("throw;"))}",
            () =>
                $"catch (Exception {e}) when ({e} is CodeException {{ Code: var {e}c }}) {Block(Matched(inner, e + "c"))}",
            () =>
                Write("int", p.InFilter()) is { } v ? $"catch (Exception) when (++{v} % 2 == 0) {Block(inner)}" : null,
            () =>
                $"catch (InvalidOperationException {e}) when ({e} is not null) {{ {Block(inner)}Note({e}.Message); }}\n"));
        string Finally() => $"finally {Block(inner with { Jumps = [] })}";
        return "try " + Body()
            + OneOf(Catch, Finally, () => Catch() + $"catch {Block(inner)}", () => Catch() + Finally());
    }

    // A filter may run twice, so what it does to the trace may differ.
    private static Place Untraced(Place place) => place.InFilter() with { Depth = 0 };

    private string Named(Func<string, string> text) => text($"n{++names}");

    private string Pick(params string[] choices) => choices[random.Next(choices.Length)];

    /// <summary>A choice gives null where it does not fit.</summary>
    private string OneOf(params Func<string?>[] choices)
    {
        string? text;
        do
        {
            text = choices[random.Next(choices.Length)]();
        }
        while (text is null);
        return text;
    }
}
