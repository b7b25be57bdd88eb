namespace Ppm.Analysis.Effects;

/// <summary>
/// Tarjan's strongly connected components, with a stack of its own, since call chains have any depth.
/// </summary>
internal static class CallOrder
{
    /// <summary>The groups of mutually recursive functions that the root reaches, callees first.</summary>
    public static IEnumerable<List<T>> Components<T>(T root, Func<T, IEnumerable<T>> callees)
        where T : class
    {
        const int Done = int.MaxValue;
        var numbers = new Dictionary<T, int>();
        var unfinished = new List<T>();
        var path = new List<(T Node, IEnumerator<T> Callees, int Lowest)>();
        Visit(root);
        while (path.Count > 0)
        {
            var (node, rest, lowest) = path[^1];
            if (rest.MoveNext())
            {
                if (numbers.TryGetValue(rest.Current, out int number))
                {
                    Lower(number);
                }
                else
                {
                    Visit(rest.Current);
                }

                continue;
            }

            path.RemoveAt(path.Count - 1);
            if (lowest < numbers[node])
            {
                Lower(lowest);
                continue;
            }

            int first = unfinished.LastIndexOf(node);
            var component = unfinished.GetRange(first, unfinished.Count - first);
            unfinished.RemoveRange(first, component.Count);
            component.ForEach(member => numbers[member] = Done);
            yield return component;
        }

        void Visit(T node)
        {
            path.Add((node, callees(node).GetEnumerator(), numbers[node] = numbers.Count));
            unfinished.Add(node);
        }

        void Lower(int number) => path[^1] = path[^1] with { Lowest = Math.Min(path[^1].Lowest, number) };
    }
}
