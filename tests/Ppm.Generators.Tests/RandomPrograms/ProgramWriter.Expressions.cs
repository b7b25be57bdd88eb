namespace Ppm.Generators.Tests.RandomPrograms;

// No expression is a constant, so none is folded, overflows or divides by zero at compile time.
internal sealed partial class ProgramWriter
{
    private static readonly string[] Types =
        ["int", "int", "int", "long", "byte", "bool", "string?", "int?", "decimal", "Color", "Tally", "Point", "(int A, long B)"];

    private string Expression(string type, Place place) => type switch
    {
        "int" => Int(place),
        "bool" => Bool(place),
        "string?" => Text(place),
        _ => Other(type, place),
    };

    private string Int(Place place)
    {
        if (place.Depth <= 0)
        {
            return Read("int", place) ?? $"Math.Abs({random.Next(1, 20)})";
        }

        var p = place.Deeper;
        return OneOf(
            () => Read("int", p),
            () => p.AllowsBoundaries ? Boundary(p) : null,
            () => p.AllowsBoundaries ? Boundary(p) : null,
            () => p.AllowsBoundaries ? $"P({Int(p)})" : null,
            () => Effect(p),
            () => Effect(p),
            () => $"({Int(p)} {Pick("+", "-", "*", "^", "|", "<<")} {Int(p)})",
            () => $"({Int(p)} {Pick("% 7", "+ 3", "/ 2", "* 100003")})",
            () => $"({Bool(p)} ? {Int(p)} : {Int(p)})",
            () => $"({Other("int?", p)} ?? {Int(p)})",
            () => Pick($"Combine({Int(p)}, {Int(p)}, {Int(p)})", $"Combine(b: {Int(p)}, a: {Int(p)})"),
            () => Pick($"Check({Int(p)})", $"Note({Int(p)})", $"(99 / {Int(p)})", $"Primes[{Int(p)} & 3]"),
            () => $"{Pick("checked", "unchecked")}({Int(p)} * {Int(p)})",
            () => $"(int){Other(Pick("long", "byte", "Color"), p)}",
            () => Pick($"{Other("Point", p)}.X", $"{Other("Tally", p)}.Total", $"{Other("(int A, long B)", p)}.A"),
            () => $"({Text(p)}?.IndexOf((char)('0' + ({Int(p)} & 7))) ?? -1)",
            () => Pick($"new[] {{ {Int(p)}, {Int(p)} }}.Max()", $"Combine({Int(p)}, rest: [{Int(p)}, {Int(p)}])"),
            () => $"new List<int> {{ {Int(p)}, {Int(p)} }}.Max()",
            () => $"\"abcdefgh\"[({Int(p)} & 3)..^({Int(p)} & 3)].Length",
            () => Named(n =>
                $"(({Int(p)}, {Bool(p)}) switch {{ (> 4, true) => {Int(p)}, (var {n}, false) => {Int(Matched(p, n))}, _ => 0 }})"),
            () => p.Functions.IsEmpty ? null : $"{Pick([.. p.Functions])}({Int(p)})",
            () => Named(n => $"Primes.Count({n} => {Bool(Matched(p, n).InFunction())})"),
            () => Named(n => $"({Int(p)} switch {{ < 0 => {Int(p)}, var {n} when {Bool(Matched(p, n))} => "
                + $"{Int(Matched(p, n))}, 1 or 2 => throw new CodeException({Int(p)}), _ => {Int(p)} }})"),
            () => Named(
                n => $"({Other("int?", p)} is int {n} && {Bool(Matched(p, n))} ? {Int(Matched(p, n))} : {Int(p)})"));
    }

    private string Boundary(Place p) => OneOf(
        () => Pick($"Once({Int(p)})", $"Weigh({Int(p)})", $"Weigh(second: {Int(p)}, first: {Int(p)})"),
        () => $"{Other("Point", p)}.Dot({Int(p)})",
        () => ByReference(p) is { } local ? $"Bump(ref {local}, {Int(p)})" : null,
        () => ByReference(p) is { } local && !p.Callees.IsEmpty
            ? $"{p.Callees[0].Replace("#", Int(p), StringComparison.Ordinal)}ref {local})"
            : null,
        () => ByReference(p) is { } local && !p.Callees.IsEmpty
            ? $"{p.Callees[0].Replace("#", "3", StringComparison.Ordinal)}ref {local})"
            : null,
        () => PickLocal(p, local => local is { Type: "Tally", IsWritable: true, IsForFilters: false }) is { } tally
            ? $"Bump(by: {Int(p)}, counter: ref {tally}.Total)"
            : null,
        () => Pick($"Ping({Int(p)} & 3, {Int(p)})", $"Gamble({Int(p)})"),
        () => $"({Other("int?", p)}?.Thrice({Int(p)}) ?? {Int(p)})",
        () => Named(n => $"(Split({Int(p)}, out var {n}, out _) ? {Int(Matched(p, n))} : {n})"),
        () => $"Fork.Join(() => {Int(p.InBranch())}, () => P({Int(p.InBranch())})).Item{Pick("1", "2")}");

    private string? Effect(Place p) => OneOf(
        () => Write("int", p) is { } v
            ? Pick($"({v}++)", $"(--{v})", $"({v} = {Int(p)})", $"Mix(ref {v}, {Int(p)})")
            : null,
        () => Write(Pick("int", "byte"), p) is { } v ? $"(int)({v} {Pick("+=", "*=", "^=")} (byte){Int(p)})" : null,
        () => Write("int?", p) is { } v ? $"({v} ??= {Int(p)})" : null,
        () => Write("Tally", p) is { } v
            ? Pick($"{v}.Add({Int(p)})", $"({v}.Last += {Int(p)})", $"({v}[{Int(p)}] -= {Int(p)})", $"({v}.Total = {Int(p)})")
            : null,
        () => $"Note({Int(p)})");

    private string Bool(Place place)
    {
        var p = place.Deeper;
        return place.Depth <= 0 ? Read("bool", p) ?? $"({Int(p)} % 2 == 0)" : OneOf(
            () => $"({Int(p)} {Pick("<", "!=", ">=")} {Int(p)})",
            () => $"({Int(p)} % 3 != 0)",
            () => $"({Bool(p)} {Pick("&&", "||", "&&", "||", "^")} {Bool(p)})",
            () => $"!{Bool(p)}",
            () => p.AllowsBoundaries ? $"P({Bool(p)})" : null,
            () => $"({Other("Point", p)} is {{ X: > 3 }} or (_, 0))",
            () => $"(({Int(p)}, {Int(p)}) != ({Int(p)}, 1))");
    }

    private string Text(Place place)
    {
        var p = place.Deeper;
        return place.Depth <= 0 ? Read("string?", p) ?? $"Cut(\"w{random.Next(9)}\")" : OneOf(
            () => Read("string?", p),
            () => p.AllowsBoundaries ? $"Text({Text(p)})" : null,
            () => $"Cut({Expression(Pick("int", "string?", "Color"), p)} + {Text(p)})",
            () => $"Cut($\"{{({Int(p)}),3:X}}-{{({Expression(Pick(Types), p)})}}{{({Text(p)})}}\")",
            () => $"({Bool(p)} ? null : {Text(p)})",
            () => $"({Text(p)}?.PadLeft({Int(p)} & 7))",
            () => $"({Text(p)} ?? {Text(p)})",
            () => Write("string?", p) is { } v ? $"Cut({v} {Pick("+=", "??=")} {Text(p)})" : null);
    }

    private string Other(string type, Place place)
    {
        var p = place.Deeper;
        string Fresh() => type switch
        {
            "long" => $"({Int(p)} * 5_000_000_000)",
            "decimal" => $"({Int(p)} / 8m)",
            "int?" => p.AllowsBoundaries ? $"Maybe({Int(p)})" : $"((int?){Int(p)})",
            "Tally" =>
                Pick($"new Tally({Int(p)})", $"new Tally({Int(p)}) {{ Last = {Int(p)}, [{Int(p)}] = {Int(p)} }}"),
            "Point" => Pick($"new Point({Int(p)}, {Int(p)})", $"({Int(p)} + (Point){Int(p)})"),
            "(int A, long B)" => $"(A: {Int(p)}, B: (long){Int(p)})",
            _ => $"(({type})({Int(p)} & 127))",
        };
        return place.Depth <= 0 ? Read(type, p) ?? Fresh() : OneOf(
            Fresh,
            () => Read(type, p),
            () => $"({Bool(p)} ? {Other(type, p)} : {Other(type, p)})",
            () => p.AllowsBoundaries && type != "int?" ? $"P({Other(type, p)})" : null,
            () => type == "Point" ? $"({Other(type, p)} with {{ Y = {Int(p)} }})" : null);
    }

    private static Place Matched(Place place, string name) =>
        place with { Locals = place.Locals.Add(new(name, "int", IsWritable: false)) };

    private string? Read(string type, Place place) => PickLocal(place, local => local.Type == type);

    private string? Write(string type, Place place) =>
        PickLocal(place, local => local.Type == type && local.IsWritable);

    private string? ByReference(Place place) =>
        PickLocal(place, local => local is { Type: "int", IsWritable: true, IsForFilters: false });

    private string? PickLocal(Place place, Predicate<Local> fits) =>
        place.Locals.FindAll(fits) is { IsEmpty: false } found ? found[random.Next(found.Count)].Name : null;
}
