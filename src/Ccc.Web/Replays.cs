using Ccc.Emulator;
using Ccc.Testing;
using Ccc.Testing.Live;

namespace Ccc.Web;

/// <summary>
/// The machines on which a <see cref="ScriptWriter"/> tries its drafts. The visitor is waiting, so they show their
/// progress. The writer's budget counts instructions, but here printing is what takes the time, so they limit that.
/// </summary>
internal sealed class Replays(Recording recording, Setup terminal, Func<MachineOptions> options)
{
    /// <summary>What all the replays together may print.</summary>
    private const int MaxBytes = 512 << 10;

    /// <summary>A guest that prints this much more than was recorded would not come to rest under any draft.</summary>
    private const int MaxExtraBytes = 4 << 10;

    private int _count;
    private int _printed;
    private int _percent;
    private bool _hasGivenUp;

    public Session Boot()
    {
        _count++;
        _percent = -1;
        var session = Session.Boot(options(), terminal);
        var run = session.Rig.Drive;
        session.Rig.Drive = (machine, time) =>
        {
            var before = session.OutputBytes.Length;
            _hasGivenUp |= _printed > MaxBytes || before > recording.Output.Length + MaxExtraBytes;
            if (_hasGivenUp)
            {
                throw session.Rig.Failure("it prints too much.");
            }

            ShowProgress(machine);
            var reason = run(machine, time);
            _printed += session.OutputBytes.Length - before;
            return reason;
        };
        return session;
    }

    private void ShowProgress(Machine machine)
    {
        var percent = (int)Math.Min(100, 100 * machine.Instructions / (recording.Machine.Instructions + 1));
        if (percent != _percent)
        {
            Page.ShowSaving(_count, _percent = percent);
        }
    }
}
