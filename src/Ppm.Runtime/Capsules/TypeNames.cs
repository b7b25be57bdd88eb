namespace Ppm.Capsules;

/// <summary>Names of types with no assembly or version in them, so that they survive a rebuild.</summary>
internal static class TypeNames
{
    public static string Of(Type type) => type.IsConstructedGenericType
        ? $"{type.GetGenericTypeDefinition().FullName}{ListOf(type.GenericTypeArguments)}"
        : type.ToString();

    public static string ListOf(Type[] arguments) =>
        arguments.Length == 0 ? "" : $"[{string.Join(", ", arguments.Select(Of))}]";

    /// <summary>How deeply type arguments are nested.</summary>
    public static int Nesting(Type[] arguments) =>
        arguments.Length == 0 ? 0 : 1 + arguments.Max(argument => Nesting(argument.GenericTypeArguments));
}
