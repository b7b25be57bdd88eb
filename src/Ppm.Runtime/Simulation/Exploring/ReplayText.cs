using System.Globalization;
using Ppm.Capsules;

namespace Ppm.Simulation;

/// <summary>
/// A history as a short string: the options that are not the default, a colon, and the deviations. In
/// <c>p2,s7:14r,40d,55p1v0</c>, two processors run under seed 7; there is a restart at step 14, a death at step 40, and
/// at step 55 processor 1 gets the turn, and steals from processor 0 if it is idle.
/// </summary>
internal static class ReplayText
{
    public static string Of(SimulationOptions options, IEnumerable<Deviation> deviations)
    {
        var usual = new SimulationOptions();
        (char Key, long Value, long Default)[] settings =
        [
            ('p', options.Processors, 0),
            ('s', (uint)options.Seed, 0),
            ('b', options.BlockBytes, usual.BlockBytes),
            ('m', options.EphemeralBytes, (usual with { BlockBytes = options.BlockBytes }).EphemeralBytes),
            ('c', (long)options.Checks, (long)usual.Checks),
            ('q', options.DequeSlots, usual.DequeSlots),
        ];
        return string.Join(
            ',', settings.Where(each => each.Value != each.Default).Select(each => $"{each.Key}{each.Value}"))
            + ":"
            + string.Join(',', deviations.Select(deviation => deviation.Step + deviation.Act switch
            {
                Act.SoftFault => "r",
                Act.HardFault => "d",
                _ => $"p{deviation.Processor}v{deviation.Victim}",
            }));
    }

    public static (SimulationOptions Options, Deviation[] Deviations) Parse(string replay)
    {
        try
        {
            if (replay.Trim().Split(':') is not [['p', ..] settings, var deviations])
            {
                throw new FormatException();
            }

            var options = settings.Split(',').Aggregate(new ExploreOptions(), Set);
            options.Validate();
            return (options.ToSimulation(), [.. deviations.Split(',', StringSplitOptions.RemoveEmptyEntries)
                .Select(DeviationOf)]);
        }
        catch (Exception exception) when (exception is FormatException or OverflowException or ArgumentException)
        {
            throw new ArgumentException(
                $"{PrintableText.Quote(replay[..Math.Min(replay.Length, 80)])} is not a replay string. Pass the Replay of "
                + "a failed exploration, such as \"p2:14r\".",
                nameof(replay),
                exception);
        }
    }

    private static ExploreOptions Set(ExploreOptions options, string setting) => setting switch
    {
        ['p', .. var value] => options with { Processors = checked((int)Number(value)) },
        ['s', .. var value] => options with { Seed = (int)checked((uint)Number(value)) },
        ['b', .. var value] => options with { BlockBytes = checked((int)Number(value)) },
        ['m', .. var value] => options with { EphemeralBytes = Number(value) },
        ['c', .. var value] => options with { Checks = (CheckLevel)checked((int)Number(value)) },
        ['q', .. var value] when Number(value) is >= 2 and <= 64 and var slots && long.IsPow2(slots) =>
            options with { Template = new() { DequeSlots = (int)slots } },
        _ => throw new FormatException(),
    };

    private static Deviation DeviationOf(string text) => text switch
    {
        [.. var step, 'r'] => new(Number(step), Act.SoftFault),
        [.. var step, 'd'] => new(Number(step), Act.HardFault),
        [.. var step, 'p', >= '0' and <= '7' and var processor, 'v', >= '0' and <= '7' and var victim] =>
            new(Number(step), Act.Switch, processor - '0', victim - '0'),
        _ => throw new FormatException(),
    };

    private static long Number(string text) => long.Parse(text, NumberStyles.None, CultureInfo.InvariantCulture);
}
