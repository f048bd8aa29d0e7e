using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Decides what one machine has compiled, and when. When a region becomes ready is up to the host's threads, which is
/// harmless: it does exactly what the interpreter would have done, in the same guest time.
/// </summary>
/// <param name="published">Told of each entry of a new region.</param>
internal sealed class Scheduler(
    IsaProfile isa, CodeCache code, Hotspots hotspots, JitPolicy policy, Action<ulong> published)
{
    /// <summary>It doubles with each region that has the entry, since some hops can never be planned away.</summary>
    private const int SamplesToGrow = 32;

    /// <summary>Visits counted in advance, so that a warm target is reported less often. Each report is dear.</summary>
    private const int Advance = 128;

    // One at a time: while it compiles the profile improves, and the hottest code is the likeliest to ask next.
    private (RegionPlan Plan, Task<Region> Task)? _compiling;

    public RegionLibrary Library { get; } = policy.Library ?? RegionLibrary.Shared(isa, policy);

    /// <summary>The interpreter has come to pc another <see cref="Hotspots.Batch"/> times.</summary>
    public void NoteVisits(ulong pc)
    {
        var spot = hotspots[pc];
        spot.Visit(Hotspots.Batch);
        if (_compiling is null && spot.RecentVisits >= policy.Threshold)
        {
            Compile(pc, Planning.Hot);
            spot.NoteCompiled();
        }
        else if (spot.Visits > Advance && policy.Threshold > Advance)
        {
            spot.Visit(Advance);
            hotspots.HeatOf(pc) = -Advance;
        }
    }

    /// <summary>
    /// Compiled code keeps no profile, so it is sampled as it leaves. Where it very often leaves for other compiled
    /// code, a larger region is made to hold both.
    /// </summary>
    /// <param name="jump">The jalr that it left by. Any other address is harmless.</param>
    /// <param name="returns">A function has many callers, so it is they that should take it in.</param>
    public void NoteHop(ulong entry, ulong jump, ulong target, bool returns)
    {
        PublishIfCompiled();
        hotspots.NoteJumps(jump, target, policy.HopPeriod);
        var spot = hotspots[entry];
        var samplesNeeded = (long)SamplesToGrow << Math.Min(spot.Copies, 32);
        if (!returns && ++spot.Samples >= samplesNeeded && _compiling is null)
        {
            spot.Samples = 0;
            Compile(entry, Planning.Growing);
        }
    }

    public void PublishIfCompiled()
    {
        if (_compiling is { Task.IsCompleted: true } finished)
        {
            _compiling = null;
            Publish(finished.Plan, finished.Task.GetAwaiter().GetResult());
        }
    }

    /// <summary>False if the instruction at pc cannot be compiled.</summary>
    public bool Compile(ulong pc, Planning planning)
    {
        if (new RegionPlanner(isa, code, hotspots, planning).Plan(pc) is not { } plan)
        {
            return false;
        }

        plan = plan with { WatchedStores = policy.WatchedStores, NeedsIdentity = code.IsIdentity };
        if (policy.InBackground)
        {
            _compiling = (plan, CompilerThread.Compile(plan));
        }
        else
        {
            Publish(plan, RegionCompiler.Compile(plan));
        }

        return true;
    }

    private void Publish(RegionPlan plan, Region region)
    {
        Library.Add(region);
        foreach (var block in plan.Blocks)
        {
            var spot = hotspots[block.Pc];
            spot.NoteCompiled();
            if (block.IsEntry)
            {
                (spot.Copies, spot.Samples) = (spot.Copies + 1, 0);
                hotspots.HeatOf(block.Pc) = Hotspots.Batch;
                published(block.Pc);
            }
        }
    }
}
