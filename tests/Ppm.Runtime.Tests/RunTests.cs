namespace Ppm.Runtime.Tests;

public sealed partial class RunTests : MachineTests
{
    [Theory]
    [MemberData(nameof(Kinds))]
    public void Forks_may_nest_deeper_than_a_deque_holds(MachineKind kind) =>
        Assert.Equal(3000, Open(kind).Run(CombCall(3000)));

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_loop_may_span_all_longs(MachineKind kind)
    {
        var machine = Open(kind);
        var lengths = machine.CreateArray<long>(4);
        machine.Run(QuartersCall(lengths));
        Assert.Equal([(1L << 62) - 1, 1L << 62, 1L << 62, 1L << 62], lengths.ToArray());
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_leftmost_uncaught_exception_suspends_the_run_and_the_same_call_resumes_it(MachineKind kind)
    {
        for (int seed = 1; seed <= 10; seed++)
        {
            var machine = Open(kind, seed);
            PArray<int> counts = machine.CreateArray<int>(64), broken = machine.CreateArray<int>(64);
            int[] failing = [9, 10, 33, 63];
            Array.ForEach(failing, index => broken[index] = 1);
            foreach (int index in failing)
            {
                Assert.Equal(
                    $"at {index}", Assert.Throws<IOException>(() => machine.Run(RaiseAllCall(counts, broken))).Message);
                Assert.Contains("RaiseAll", Assert
                    .Throws<PpmException>(() => machine.Run(CombCall(1))).Message, StringComparison.Ordinal);
                broken[index] = 0;
            }

            machine.Run(RaiseAllCall(counts, broken));
            Assert.All(counts, count => Assert.Equal(1, count));
        }
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Another_machines_handle_is_refused(MachineKind kind)
    {
        var foreign = Open(kind).CreateArray<long>(4);
        Assert.Throws<ArgumentException>(() => Open(kind).Run(QuartersCall(foreign)));
        Assert.Throws<ArgumentException>(() => Open(kind).Run(ElementCall((foreign, 0))));
    }

    [Fact]
    public void A_plain_fork_runs_every_branch_and_throws_the_leftmost_exception()
    {
        List<long> seen = [];
        var thrown = Assert.Throws<IOException>(() => Open(MachineKind.Simulated).RunPlain(() => Fork.For(0, 3, index =>
        {
            seen.Add(index);
            throw new IOException($"at {index}");
        })));
        Assert.Equal("at 0", thrown.Message);
        Assert.Equal([0, 1, 2], seen);
    }

    [Fact]
    public void The_padding_of_a_struct_does_not_make_another_call()
    {
        (byte, long) clean = (1, 2), dirty = default;
        System.Runtime.InteropServices.MemoryMarshal.AsBytes(new Span<(byte, long)>(ref dirty)).Fill(0xFF);
        (dirty.Item1, dirty.Item2) = (1, 2);
        Assert.True(FirstCall(clean).Invocation.Identity.IsSameAs(FirstCall(dirty).Invocation.Identity));
        Assert.False(FirstCall(clean).Invocation.Identity.IsSameAs(FirstCall((1, 3)).Invocation.Identity));
    }

    [Persistent]
    private static byte First((byte, long) pair) => pair.Item1;

    [Persistent]
    private static long Element((PArray<long> Array, int Index) place) => place.Array[place.Index];

    [Persistent]
    private static int Comb(int teeth)
    {
        if (teeth == 0)
        {
            return 0;
        }

        var (rest, tooth) = Fork.Join(() => Comb(teeth - 1), () => 1);
        return rest + tooth;
    }

    [Persistent]
    private static void Quarters(PArray<long> lengths)
    {
#pragma warning disable PPM003 // Each part ends in another quarter of the longs.
        Fork.ForRange(
            long.MinValue, long.MaxValue, 1L << 62, (from, to) => { lengths[((to - 1) >> 62) + 2] = to - from; });
#pragma warning restore PPM003
    }

    [Persistent]
    private static void RaiseAll(PArray<int> counts, PArray<int> broken) => Fork.For(0, counts.Length, index =>
    {
        int old = counts[index];
        Capsule.Commit();
        counts[index] = old + 1;
        Capsule.Commit();
        if (broken[index] != 0)
        {
            throw new IOException($"at {index}");
        }
    });
}
