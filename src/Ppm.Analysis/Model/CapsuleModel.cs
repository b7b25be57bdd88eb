using Microsoft.CodeAnalysis;

namespace Ppm.Analysis.Model;

/// <summary>A persistent method split at its boundaries.</summary>
/// <param name="Method">The method.</param>
/// <param name="Bodies">The method's own body, then its fork branches.</param>
/// <param name="Prefix">Starts every generated name, and none of the user's.</param>
/// <param name="Printer">Turns the instructions' code into text.</param>
public sealed record CapsuleModel(IMethodSymbol Method, IReadOnlyList<Body> Bodies, string Prefix, CodePrinter Printer);
