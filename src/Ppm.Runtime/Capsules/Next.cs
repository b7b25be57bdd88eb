using System.ComponentModel;
using Ppm.Capsules;

namespace Ppm.CompilerServices;

/// <summary>The capsule that the scheduler is to install next. For generated code only.</summary>
[EditorBrowsable(EditorBrowsableState.Never)]
public readonly struct Next
{
    internal Next(Pointer pointer) => Pointer = pointer;

    internal Pointer Pointer { get; }
}
