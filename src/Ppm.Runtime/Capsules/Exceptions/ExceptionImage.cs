using System.Collections;
using System.Diagnostics.CodeAnalysis;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace Ppm.Capsules;

/// <summary>
/// The bytes from which another process rebuilds an exception: its type, message and inner exception, and each field
/// that holds an unmanaged value, a string, an exception, or an array or list of those. It leaves out the stack trace,
/// whose length depends on the JIT, so that one seed gives one history.
/// </summary>
[UnconditionalSuppressMessage(
    "Trimming", "IL2057", Justification = "The program throws these types, so it keeps them.")]
[UnconditionalSuppressMessage("Trimming", "IL2067", Justification = "As above.")]
[UnconditionalSuppressMessage("Trimming", "IL2072", Justification = "As above.")]
[UnconditionalSuppressMessage("Trimming", "IL2070", Justification = "A field that was trimmed is read by nobody.")]
[UnconditionalSuppressMessage("Trimming", "IL2075", Justification = "As above.")]
internal static class ExceptionImage
{
    private const int MaxDepth = 32;
    private const int MaxElements = 4096;
    private const BindingFlags OwnFields =
        BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic | BindingFlags.DeclaredOnly;

    private enum Tag : byte
    {
        Null,
        Text,
        Bytes,
        Array,
        Exception,
        List,
    }

    public static byte[] Of(Exception exception)
    {
        using var stream = new MemoryStream();
        using var writer = new BinaryWriter(stream);
        Write(writer, exception, []);
        return stream.ToArray();
    }

    public static Exception Rebuild(byte[] image)
    {
        try
        {
            using var reader = new BinaryReader(new MemoryStream(image));
            return Read(reader, 0) as Exception ?? throw new InvalidDataException();
        }
        catch (Exception error)
            when (error is IOException or InvalidDataException or FormatException or ArgumentException)
        {
            throw PpmException.Damaged("a saved exception cannot be read");
        }
    }

    // The path holds the objects that contain this one, so that a cycle ends.
    private static void Write(BinaryWriter writer, object? value, List<object> path)
    {
        bool mayNest = value is not null && path.Count < MaxDepth
            && !path.Contains(value, ReferenceEqualityComparer.Instance);
        switch (value)
        {
            case string text:
                writer.Write((byte)Tag.Text);
                writer.Write(text);
                break;
            case Exception exception when mayNest:
                WriteException(writer, exception, [.. path, value]);
                break;
            case Array { Length: <= MaxElements } array when mayNest && array.GetType().IsSZArray:
                WriteType(writer, Tag.Array, array);
                writer.Write(array.Length);
                foreach (object? element in array)
                {
                    Write(writer, element, [.. path, value]);
                }

                break;
            case IList when mayNest && IsList(value.GetType()):
                WriteType(writer, Tag.List, value);
                WriteFields(writer, value, [.. path, value]);
                break;
            case ValueType when IsUnmanaged(value.GetType()):
                WriteType(writer, Tag.Bytes, value);
                WriteBytes(writer, value);
                break;
            default:
                writer.Write((byte)Tag.Null);
                break;
        }
    }

    private static void WriteException(BinaryWriter writer, Exception exception, List<object> path)
    {
        WriteType(writer, Tag.Exception, exception);
        string? stored = ExceptionFields.Message(exception), shown = MessageOf(exception);
        Write(writer, stored, path);
        Write(writer, shown == stored ? null : shown, path);
        Write(writer, exception.InnerException, path);
        writer.Write(exception.HResult);
        WriteFields(writer, exception, path);
    }

    private static void WriteFields(BinaryWriter writer, object owner, List<object> path)
    {
        foreach (var (name, field) in FieldsOf(owner.GetType()))
        {
            if (field.GetValue(owner) is { } value)
            {
                writer.Write(name);
                Write(writer, value, path);
            }
        }

        writer.Write("");
    }

    private static void WriteType(BinaryWriter writer, Tag tag, object value)
    {
        var type = value.GetType();
        writer.Write((byte)tag);
        writer.Write(type.Assembly == typeof(object).Assembly
            ? $"{type.FullName}"
            : $"{type.FullName}, {type.Assembly.GetName().Name}");
    }

    private static void WriteBytes(BinaryWriter writer, object value)
    {
        var bytes = new byte[RuntimeHelpers.SizeOf(value.GetType().TypeHandle)];

        // A box holds its value where a class holds its first field.
        MemoryMarshal.CreateReadOnlySpan(ref Unsafe.As<StrongBox<byte>>(value).Value, bytes.Length).CopyTo(bytes);
        writer.Write(bytes.Length);
        writer.Write(bytes);
    }

    private static object? Read(BinaryReader reader, int depth)
    {
        var tag = depth <= MaxDepth + 1 ? (Tag)reader.ReadByte() : throw new InvalidDataException();
        return tag switch
        {
            Tag.Null => null,
            Tag.Text => reader.ReadString(),
            Tag.Bytes => ReadBytes(reader, FindType(reader.ReadString())),
            Tag.Array => ReadArray(reader, FindType(reader.ReadString()), depth),
            Tag.Exception => ReadException(reader, reader.ReadString(), depth),
            Tag.List => ReadList(reader, FindType(reader.ReadString()), depth),
            _ => throw new InvalidDataException(),
        };
    }

    private static object? ReadBytes(BinaryReader reader, Type? type)
    {
        int length = reader.ReadInt32();
        byte[] bytes = length > 0 && length <= reader.BaseStream.Length
            ? reader.ReadBytes(length)
            : throw new InvalidDataException();
        return type is not null && IsUnmanaged(type) && RuntimeHelpers.SizeOf(type.TypeHandle) == bytes.Length
            ? RuntimeHelpers.Box(ref bytes[0], type.TypeHandle)
            : null;
    }

    private static Array? ReadArray(BinaryReader reader, Type? type, int depth)
    {
        int length = reader.ReadInt32() is >= 0 and <= MaxElements and var count
            ? count
            : throw new InvalidDataException();
        var array = type is { IsSZArray: true } ? Array.CreateInstanceFromArrayType(type, length) : null;
        for (int i = 0; i < length; i++)
        {
            if (Read(reader, depth + 1) is { } element && type?.GetElementType()?.IsInstanceOfType(element) == true)
            {
                array?.SetValue(element, i);
            }
        }

        return array;
    }

    private static Exception ReadException(BinaryReader reader, string typeName, int depth)
    {
        var type = FindType(typeName) is { IsAbstract: false } found && found.IsAssignableTo(typeof(Exception))
            ? found
            : null;
        var exception = type is null ? new PpmException() : (Exception)RuntimeHelpers.GetUninitializedObject(type);
        string? stored = Read(reader, depth + 1) as string, shown = Read(reader, depth + 1) as string ?? stored;
        ExceptionFields.Message(exception) = stored;
        ExceptionFields.Inner(exception) = Read(reader, depth + 1) as Exception;
        exception.HResult = reader.ReadInt32();
        ReadFields(reader, exception, depth);
        if (type is null)
        {
            ExceptionFields.Message(exception) = $"The run holds a {typeName}, a type that this program lacks: {shown}";
        }
        else if (MessageOf(exception) != shown)
        {
            ExceptionFields.Message(exception) = shown; // A part of it came from a field that could not be saved.
        }

        return exception;
    }

    private static object? ReadList(BinaryReader reader, Type? type, int depth)
    {
        object? list = type is not null && IsList(type) ? RuntimeHelpers.GetUninitializedObject(type) : null;
        return ReadFields(reader, list, depth) ? list : null;
    }

    /// <summary>False if some field that was saved could not be set.</summary>
    private static bool ReadFields(BinaryReader reader, object? owner, int depth)
    {
        bool isWhole = true;
        var fields = (owner is null ? [] : FieldsOf(owner.GetType())).ToDictionary();
        while (reader.ReadString() is { Length: > 0 } name)
        {
            if (Read(reader, depth + 1) is { } value && fields.GetValueOrDefault(name) is { } field
                && field.FieldType.IsInstanceOfType(value))
            {
                field.SetValue(owner, value);
            }
            else
            {
                isWhole = false;
            }
        }

        return isWhole;
    }

    // A message is often made of a list of reasons.
    private static bool IsList(Type type) =>
        RuntimeFeature.IsDynamicCodeSupported && type.IsConstructedGenericType
            && type.GetGenericTypeDefinition() == typeof(List<>);

    private static string? MessageOf(Exception exception)
    {
        try
        {
            return exception.Message;
        }
        catch (Exception error) when (error is not OutOfMemoryException)
        {
            return null;
        }
    }

    /// <summary>Each field below <see cref="Exception"/>, under a name that tells it from a base class's.</summary>
    private static IEnumerable<(string Name, FieldInfo Field)> FieldsOf(Type type) =>
        type == typeof(Exception) || type.BaseType is not { } parent
            ? []
            : type.GetFields(OwnFields).Select(field => (field.Name, field))
                .Concat(FieldsOf(parent).Select(inherited => ("^" + inherited.Name, inherited.Field)));

    // Under Native AOT a struct's fields may be hidden from reflection, which would make it look empty.
    private static bool IsUnmanaged(Type type) =>
        type.IsPrimitive
        || type.IsEnum
        || (type is { IsValueType: true, IsByRefLike: false, ContainsGenericParameters: false }
            && RuntimeFeature.IsDynamicCodeSupported
            && type != typeof(void)
            && type.GetFields(OwnFields).All(field => IsUnmanaged(field.FieldType)));

    private static Type? FindType(string name) => Type.GetType(name, FindAssembly, null, throwOnError: false);

    // Only loaded assemblies and the program's own references, never a path from the file.
    private static Assembly? FindAssembly(AssemblyName name)
    {
        try
        {
            return AppDomain.CurrentDomain.GetAssemblies().FirstOrDefault(loaded => loaded.GetName().Name == name.Name)
                ?? Assembly.Load(new AssemblyName { Name = name.Name });
        }
        catch (IOException)
        {
            return null;
        }
    }
}
