using System.Numerics;

namespace Ppm.Tests;

public class MatrixTests
{
    [Fact]
    public void Transpose_handles_any_shape() => Trial.Repeat(40, trial =>
    {
        int rows = trial.Length(90), columns = trial.Length(90);
        var source = trial.Matrix(rows, columns, trial.Random.Next);
        var target = trial.Matrix(columns, rows, trial.Random.Next);

        trial.Machine.Run(Algorithms.TransposeCall(source, target));

        Assert.Equal(Matrices.Tabulate(columns, rows, (i, j) => source[j, i]), target.Flatten());
    });

    [Fact]
    public void Multiply_handles_any_shape_and_type() => Trial.Repeat(25, trial =>
    {
        CheckMultiply<long>(trial);
        CheckMultiply<double>(trial);
        CheckMultiply<float>(trial);
        CheckMultiply<short>(trial);
        CheckMultiply<decimal>(trial);
    });

    [Fact]
    public void Multiply_works_over_a_semiring() => Trial.Repeat(30, trial =>
    {
        var (a, b, product) = Operands(trial, () => trial.Random.Next(1, 100));

        trial.Machine.Run(Algorithms.MultiplyCall(a, b, product, new MinPlus()));

        Assert.Equal(Matrices.NaiveProduct(a, b, int.MaxValue, (x, y, sum) => Math.Min(sum, x + y)), product.Flatten());
    });

    [Fact]
    public void Rounding_and_NaN_under_faults_are_those_of_the_plain_run() => Trial.Repeat(20, trial =>
    {
        var (a, b, product) = Operands(
            trial, () => trial.Random.Next(300) == 0 ? double.NaN : trial.Random.NextDouble());
        var plain = trial.Matrix((int)a.Rows, (int)b.Columns, () => 0.0);

        trial.Machine.RunPlain(() => Algorithms.Multiply(a, b, plain));
        trial.Machine.Run(Algorithms.MultiplyCall(a, b, product));

        Assert.Equal(plain.Flatten(), product.Flatten());
        Assert.Equal(
            Matrices.NaiveProduct(a, b, 0, Math.FusedMultiplyAdd).Select(double.IsNaN),
            plain.Flatten().Select(double.IsNaN));
    });

    [Fact]
    public void The_operands_may_be_interleaved_parts_of_one_matrix()
    {
        using var machine = Machine.Simulate();
        var whole = machine.CreateArray<int>([1, 2, 0, 0, 3, 4, 0, 0]).AsMatrix(2, 4);

        machine.Run(Algorithms.MultiplyCall(whole.Slice(0, 0, 2, 2), whole.Slice(0, 0, 2, 2), whole.Slice(0, 2, 2, 2)));

        Assert.Equal([1, 2, 7, 10, 3, 4, 15, 22], whole.Flatten());
    }

    private static void CheckMultiply<T>(Trial trial)
        where T : unmanaged, INumber<T>
    {
        var (a, b, product) = Operands(trial, () => T.CreateChecked(trial.Random.Next(-9, 10)));
        T[] expected = Matrices.NaiveProduct(a, b, T.Zero, (x, y, sum) => sum + x * y);

        trial.Machine.Run(Algorithms.MultiplyCall(a, b, product));

        Assert.Equal(expected, product.Flatten());
    }

    private static (PMatrix<T> A, PMatrix<T> B, PMatrix<T> Product) Operands<T>(Trial trial, Func<T> element)
        where T : unmanaged
    {
        int rows = trial.Length(40), inner = trial.Length(70), columns = trial.Length(40);
        return (trial.Matrix(rows, inner, element), trial.Matrix(inner, columns, element), trial.Matrix(
            rows, columns, element));
    }
}
