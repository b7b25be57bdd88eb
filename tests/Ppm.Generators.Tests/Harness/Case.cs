using System.Reflection;

namespace Ppm.Generators.Tests.Harness;

/// <summary>A compiled <c>[Persistent] static string Name()</c>, which can run plainly or in capsules.</summary>
internal sealed class Case(Type type, string name)
{
    private readonly Func<string> plain = Find<string>(type, name);

    public PersistentCall<string> Call { get; } = Find<PersistentCall<string>>(type, name + "Call")();

    public static Machine Faulty(int seed) => Machine.Simulate(new()
    {
        Processors = 3,
        Seed = seed,
        SoftFaultRate = 0.02,
        HardFaultRate = 0.001,
    });

    public string RunPlain(Machine machine) => Outcome(() => machine.RunPlain(plain));

    public string Run(Machine machine)
    {
        string outcome = Outcome(() => machine.Run(Call));
        machine.Abandon();
        return outcome;
    }

    private static Func<T> Find<T>(Type type, string name) =>
        type.GetMethod(name, BindingFlags.Static | BindingFlags.Public)!.CreateDelegate<Func<T>>();

    private static string Outcome(Func<string> run)
    {
        try
        {
            return run();
        }
        catch (Exception exception)
        {
            return $"threw {exception.GetType().Name}: {exception.Message}";
        }
    }
}
