using Ppm.Storage.Tests.Support;

namespace Ppm.Storage.Tests;

public sealed class NameTests : FileTest
{
    [Fact]
    public void An_array_is_filled_once_and_its_handle_outlives_the_machine()
    {
        PArray<long> first;
        Span<long> span;
        using (var machine = Open())
        {
            first = machine.GetOrCreateArray<long>("a", 3, array => array[2] = 7);
            span = first.Write();
        }

        Assert.Throws<ObjectDisposedException>(() => first[2]);
        span[2] = 8;
        using var reopened = Open();
        Assert.Equal(first, reopened.GetOrCreateArray<long>("a", 3, _ => Assert.Fail("Filled again.")));
        Assert.Equal(7, first[2]);
    }

    [Fact]
    public void A_fill_that_throws_leaves_nothing()
    {
        using var machine = Open();
        Assert.Throws<TimeoutException>(() => machine.GetOrCreateArray<long>("a", 3, array =>
        {
            array[0] = 1;
            throw new TimeoutException();
        }));
        AssertHoldsOnly(arrays: 0);
        Assert.Equal(0, machine.GetOrCreateArray<long>("a", 3)[0]);
    }

    [Fact]
    public void A_fill_may_use_the_machine_but_not_its_own_name()
    {
        using var machine = Open();
        var outer = machine.GetOrCreateArray<long>("outer", 1, array =>
        {
            array[0] = machine.GetOrCreateArray<long>("inner", 1, inner => inner[0] = machine.Run(Jobs.FibCall(10)))[0];
            Assert.Throws<InvalidOperationException>(() => machine.GetOrCreateArray<long>("outer", 1));
        });
        Assert.Equal(55, outer[0]);
        AssertHoldsOnly(arrays: 2);
    }

    [Fact]
    public void A_failed_fill_drops_a_run_on_its_array_and_keeps_any_other()
    {
        using var machine = Open();
        Suspend(() =>
            machine.GetOrCreateArray<long>("a", 3, array => machine.Run(Jobs.FirstCall(FilePath, array.Slice(1, 2)))));
        AssertHoldsOnly(arrays: 0);

        Suspend(() =>
            machine.GetOrCreateArray<long>("a", 3, array => array[0] = machine.Run(Jobs.VisitAllCall(FilePath, 4))));
        Assert.Contains("unfinished", Assert.Throws<PpmException>(() => machine.Run(Jobs.FibCall(3))).Message);
    }

    [Fact]
    public void Another_length_or_type_is_refused()
    {
        using (var machine = Open())
        {
            machine.GetOrCreateArray<long>("a", 3);
        }

        Assert.Contains(
            "3 elements of System.Int64, not 4", AssertRefused(machine => machine.GetOrCreateArray<long>("a", 4)));
        Assert.Contains("System.Double", AssertRefused(machine => machine.GetOrCreateArray<double>("a", 3)));
    }

    [Fact]
    public void An_array_is_not_deleted_from_under_an_unfinished_run()
    {
        using var machine = Open();
        Suspend(() => machine.Run(Jobs.FirstCall(FilePath, machine.GetOrCreateArray<long>("a", 1))));
        Assert.Throws<PpmException>(() => machine.Delete("a"));
        machine.Abandon();
        Assert.True(machine.Delete("a"));
        Assert.False(machine.Delete("a"));
    }

    [Fact]
    public void Names_behave_as_a_dictionary()
    {
        Random random = new(1);
        Dictionary<string, int> expected = [];
        using var machine = Open();
        for (int step = 1; step <= 8000; step++)
        {
            // Half of a surrogate pair is lost by any encoding but UTF-16.
            string name = $"{(char)(0xD800 + random.Next(2))}{random.Next(1500)}";
            if (random.Next(3) == 0)
            {
                Assert.Equal(expected.Remove(name), machine.Delete(name));
            }
            else
            {
                expected.TryAdd(name, step);
                Assert.Equal(expected[name], machine.GetOrCreateArray<int>(name, 1, array => array[0] += step)[0]);
            }
        }

        AssertHoldsOnly(expected.Count);
    }

    [Theory]
    [InlineData(Durability.Power)]
    [InlineData(Durability.Process)]
    public void A_write_by_the_host_alone_survives_a_reboot_after_disposal(Durability durability)
    {
        for (int opening = 0; opening < 3; opening++)
        {
            using (var machine = Open(durability: durability))
            {
                var array = machine.GetOrCreateArray<int>("a", 1);
                Assert.Equal(opening, array[0]++);
            }

            Reboot();
        }
    }
}
