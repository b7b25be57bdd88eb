using BenchmarkDotNet.Attributes;

namespace Ppm.Benchmarks;

/// <summary>An algorithm on all cores, on one, and with Durability.Power. A derived class adds the peer.</summary>
/// <typeparam name="T">The type of the elements.</typeparam>
public abstract class AlgorithmBenchmarks<T>
    where T : unmanaged
{
    private TemporaryMachine file = null!;

    protected T[] Input { get; private set; } = [];

    protected T[] PeerOutput { get; private set; } = [];

    protected Machine Machine => file.Machine;

    protected PArray<T> Source { get; private set; }

    protected PArray<T> Target { get; private set; }

    [GlobalSetup]
    public void Fill()
    {
        Input = MakeInput(new Random(1));
        PeerOutput = new T[Input.Length];
    }

    [GlobalSetup(Target = nameof(AllCores))]
    public void Open() => Store(new());

    [GlobalSetup(Target = nameof(OneCore))]
    public void OpenWithOneCore() => Store(new(processors: 1));

    [GlobalSetup(Target = nameof(WithPower))]
    public void OpenWithPower() => Store(new(Durability.Power));

    [GlobalCleanup(Targets = [nameof(AllCores), nameof(OneCore), nameof(WithPower)])]
    public void CheckAndClose()
    {
        using var closing = file;
        RunPeer();
        Check.That(Target.Read().SequenceEqual(PeerOutput), "it differs from the peer's");
    }

    public abstract void AllCores();

    [Benchmark]
    public void OneCore() => AllCores();

    [Benchmark]
    [Target(nameof(AllCores))]
    public void WithPower() => AllCores();

    protected abstract T[] MakeInput(Random random);

    protected abstract void RunPeer();

    private void Store(TemporaryMachine opened)
    {
        Fill();
        file = opened;
        Source = Machine.CreateArray<T>(Input);
        Target = Machine.CreateArray<T>(Input.Length);
    }
}
