namespace Ppm.Runtime.Tests;

public sealed partial class AllocationTests : MachineTests
{
    [Theory]
    [MemberData(nameof(Kinds))]
    public void Arrays_that_capsules_free_are_reused(MachineKind kind)
    {
        var machine = Open(kind);
        Assert.Equal(300 * 299 / 2, machine.Run(AllocateAndFreeCall(300, 1 << 17)));
        Assert.True(machine.CreateArray<long>(1 << 17).Handle.Address < 4 << 20);
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Scratch_of_every_size_keeps_its_values_until_its_method_returns(MachineKind kind)
    {
        for (int seed = 1; seed <= 5; seed++)
        {
            Assert.Equal(255, Open(kind, seed).Run(CountWithScratchCall(8, seed)));
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Only_a_whole_live_array_without_a_name_can_be_freed(MachineKind kind)
    {
        var machine = Open(kind);
        PArray<int> array = machine.CreateArray<int>(64), freed = machine.CreateArray<int>(64);
        machine.Free(freed);
        machine.CreateArray<int>(64);
        var named = machine.GetOrCreateArray<int>("named", 4);
        Assert.All(
            [
                () => machine.Free(freed), () => machine.Free(array.Slice(0, 8)),
                () => machine.Free(array.Slice(16, 48)),
                () => machine.Free(named), () => machine.Run(FreeCall(named)), () => Open(kind).Free(array),
                () => machine.RunPlain(() => PArray.Free(PArray.Scratch<int>(4))),
            ],
            (Action misuse) => Assert.Throws<ArgumentException>(misuse));
    }

    [Fact]
    public void The_host_is_told_how_to_allocate() => Assert.Contains(
        "CreateArray", Assert
            .Throws<InvalidOperationException>(() => PArray.Allocate<int>(1)).Message, StringComparison.Ordinal);

    [Persistent]
    private static void Free(PArray<int> array) => PArray.Free(array);

    [Persistent]
    private static long AllocateAndFree(int rounds, long length)
    {
        long sum = 0;
        for (int round = 0; round < rounds; round++)
        {
            var array = PArray.Allocate<long>(length);
            array[length - 1] += round;
            Capsule.Commit();
            sum += array[length - 1];
            PArray.Free(array);
            Capsule.Commit();
        }

        return sum;
    }

    [Persistent]
    private static long CountWithScratch(int depth, int salt)
    {
        if (depth == 0)
        {
            return 0;
        }

        var scratch = PArray.Scratch<long>(2 + (1L << (salt % 15)));
        scratch[0] = salt;
        scratch[scratch.Length - 1] = -salt;
        var (left, right) = Fork.Join(
            () => CountWithScratch(depth - 1, (salt * 2) + 1), () => CountWithScratch(depth - 1, salt * 3));
        return left + right + (scratch[0] == salt && scratch[scratch.Length - 1] == -salt ? 1 : 0);
    }
}
