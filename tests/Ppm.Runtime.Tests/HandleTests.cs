namespace Ppm.Runtime.Tests;

public sealed class HandleTests : MachineTests
{
    [Theory]
    [MemberData(nameof(Kinds))]
    public void Slices_cells_and_matrices_share_the_elements(MachineKind kind)
    {
        var array = Open(kind).CreateArray<int>([.. Enumerable.Range(0, 12)]);
        var corner = array.AsMatrix(3, 4).Slice(1, 2, 2, 2);
        corner[1, 0] = -1;
        array.Slice(4, 4).Cell(2).Set(-2);
        Assert.Equal([-2, 7], corner.Row(0).ToArray());
        Assert.Equal([8, 9, -1, 11], array.Slice(8, 4).Select(value => value));
        Assert.Equal(array.Cell(11), corner.Cell(1, 1));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void Every_way_past_the_bounds_is_refused(MachineKind kind)
    {
        var array = Open(kind).CreateArray<long>(12);
        var matrix = array.AsMatrix(3, 4);
        Assert.All(
            [
                () => _ = array[12], () => array[-1] = 0, () => array.Slice(2, 3).Set(3, 0), () => array.Cell(12),
                () => array.Slice(13, 0), () => array.Slice(1, long.MaxValue), () => array.Slice(1, -1),
                () => array.AsMatrix(5, 3), () => array.AsMatrix((1L << 62) + 3, 4), () => array.AsMatrix(-3, -4),
                () => _ = matrix[0, 4], () => _ = matrix[3, 0], () => matrix.Row(3), () => matrix.Slice(1, 1, 2, 4),
            ],
            (Action misuse) => Assert.ThrowsAny<ArgumentException>(misuse));
    }

    [Fact]
    public void A_default_handle_throws() => Assert.All(
        [
            () => _ = default(PArray<int>)[0], () => default(PArray<int>).Read(), () => default(PArray<int>).Slice(
                0, 0),
            () => default(PArray<int>).GetEnumerator(), () => _ = default(PCell<int>).Value,
            () => default(PCell<int>).Cam(0, 1), () => _ = default(PMatrix<int>)[0, 0],
        ],
        (Action use) => Assert.Throws<InvalidOperationException>(use));

    [Theory]
    [MemberData(nameof(Kinds))]
    public void The_handle_of_a_disposed_machine_throws(MachineKind kind)
    {
        var machine = Open(kind);
        var array = machine.CreateArray<int>(4);
        machine.Dispose();
        Open(kind).CreateArray<int>(4);
        Assert.All(
            [() => _ = array[0], () => array.Write(), () => array.Cell(0).Cas(0, 1), () => machine.CreateCell(0)],
            (Action use) => Assert.Throws<ObjectDisposedException>(use));
    }

    [Theory]
    [MemberData(nameof(Kinds))]
    public void A_swap_changes_only_its_own_bytes(MachineKind kind)
    {
        var machine = Open(kind);
        var bytes = machine.CreateArray<sbyte>([1, -2, 3]);
        Assert.False(bytes.Cell(1).Cas(2, 9));
        Assert.True(bytes.Cell(1).Cas(-2, -9));
        Assert.Equal([1, -9, 3], bytes.ToArray());
        Assert.Contains("16", Assert
            .Throws<PpmException>(() => machine.CreateCell(1m).Cam(1m, 2m)).Message, StringComparison.Ordinal);
    }

    [Fact]
    public void Overlap_is_judged_by_element()
    {
        var array = Open(MachineKind.Simulated).CreateArray<int>(16);
        var matrix = array.AsMatrix(4, 4);
        Assert.True(PArray.Overlaps(array.Slice(0, 5), array.Slice(4, 4)));
        Assert.False(PArray.Overlaps(array.Slice(0, 4), array.Slice(4, 4)));
        Assert.False(PArray.Overlaps(array, array.Slice(4, 0)));
        Assert.False(PArray.Overlaps(array, Open(MachineKind.Simulated).CreateArray<int>(16)));
        Assert.False(PArray.Overlaps(matrix.Slice(0, 0, 4, 2), matrix.Slice(0, 2, 4, 2)));
        Assert.True(PArray.Overlaps(matrix.Slice(0, 0, 4, 2), matrix.Slice(3, 1, 1, 2)));
    }
}
