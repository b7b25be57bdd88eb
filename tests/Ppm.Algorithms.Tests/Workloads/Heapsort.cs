namespace Ppm.Tests;

/// <summary>
/// The textbook heapsort, in place. A step moves one key one level down, or takes the next key to sift.
/// </summary>
internal struct Heapsort(long length) : IProgram<long>
{
    private long heapLength = length;
    private long nextToBuild = length / 2;
    private long node = length;

    public bool Step(IMemory<long> memory)
    {
        long child = 2 * node + 1;
        if (child < heapLength)
        {
            child += child + 1 < heapLength && memory[child + 1] > memory[child] ? 1 : 0;
            long parentKey = memory[node], childKey = memory[child];
            if (childKey > parentKey)
            {
                (memory[node], memory[child]) = (childKey, parentKey);
            }

            node = childKey > parentKey ? child : heapLength;
        }
        else if (nextToBuild > 0)
        {
            node = --nextToBuild;
        }
        else if (heapLength > 1)
        {
            heapLength--;
            (memory[0], memory[heapLength]) = (memory[heapLength], memory[0]);
            node = 0;
        }

        return heapLength > 1;
    }
}
