namespace Ppm;

/// <summary>A pure function. Unlike a delegate, an unmanaged struct that implements it can be persisted.</summary>
/// <typeparam name="TArgument">The type of the argument.</typeparam>
/// <typeparam name="TResult">The type of the result.</typeparam>
public interface IFunction<in TArgument, out TResult>
{
    /// <summary>Computes the result. It may be called more than once for an element, and in any order.</summary>
    TResult Apply(TArgument value);
}
