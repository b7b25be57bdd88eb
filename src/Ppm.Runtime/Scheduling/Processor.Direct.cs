using System.Runtime.CompilerServices;
using Ppm.Capsules;
using Ppm.Memory;

namespace Ppm.Scheduling;

// The hot loop. It runs and installs the same capsules as RunCapsule, from the same source, but compiled for the
// direct window: one bounds check covers a whole record.
internal sealed partial class Processor
{
    private bool CanRunDirectly =>
        memory.Window.Covers(Record.Address, ProcessorRecord.BytesFor(Record.Slots));

    /// <summary>Runs user code and forks that nobody steals. Returns the first capsule that it cannot run.</summary>
    [MethodImpl(MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization)]
    private Pointer RunDirectly(Pointer pointer)
    {
        var (words, context, restart) = (memory.Window, this.context, this.restart);
        while (!context.IsInterrupted)
        {
            if (pointer.Step != Step.Run)
            {
                var deque = new Deque<DirectWords>(words, Record);
                long join = pointer.Address;
                if (!words.Covers(join, JoinRecord.Results))
                {
                    break;
                }

                if (pointer.Step == Step.Fork)
                {
                    pointer = deque.Fork(join);
                    if (pointer.Step == Step.Push && TryReadSlot(words, join, out long slot))
                    {
                        words.Write(restart, pointer.Word);
                        pointer = deque.Push(join, slot);
                    }
                }
                else if (pointer.Step == Step.LeftDone && TryReadSlot(words, join, out long slot))
                {
                    pointer = deque.LeftDone(join, slot);
                }
                else if (pointer.Step == Step.RightDone && Joins.EndedInTurn(words, join))
                {
                    pointer = new(Step.Run, join);
                }
                else
                {
                    break;
                }

                words.Write(restart, pointer.Word);
                if (pointer.Step != Step.Run)
                {
                    break;
                }
            }

            userCapsules++;
            pointer = context.Run(pointer.Address);
            words.Write(restart, pointer.Word);
        }

        return pointer;
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static bool TryReadSlot(DirectWords words, long join, out long slot)
    {
        slot = words.Read(join + JoinRecord.Slot);
        return words.Covers(slot, ProcessorRecord.SlotBytes);
    }
}
