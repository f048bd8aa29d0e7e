using System.Numerics;
using System.Reflection.Emit;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Engines.Jit;

/// <summary>
/// Joins the blocks of a plan into one method, and has the runtime compile it. It may run on any thread.
/// </summary>
internal sealed class RegionCompiler
{
    /// <summary>A jalr with more targets than this finds its own through a hashed table.</summary>
    private const int MaxComparisons = 6;

    private readonly Emitter _e;
    private readonly MemoryEmitter _memory;
    private readonly Label[] _labels;

    // In the head of a loop, these come after the look-ups that are hoisted out of it.
    private readonly Label[] _loopBodies;

    // The first way into a block sets this, and so needs no code of its own. The others make up the difference.
    private readonly int?[] _unchargedOnEntry;

    private RegionCompiler(ILGenerator il, RegionPlan plan)
    {
        _e = new Emitter(il, plan);
        _memory = new MemoryEmitter(_e, plan.NeedsIdentity);
        _labels = NewLabels(plan.Blocks.Count);
        _loopBodies = NewLabels(plan.Blocks.Count);
        _unchargedOnEntry = new int?[plan.Blocks.Count];
    }

    public static unsafe Region Compile(RegionPlan plan)
    {
        var entries = plan.Blocks.FindAll(block => block.IsEntry);
        var method = new DynamicMethod(
            $"region_{plan.Origin:x}",
            typeof(ulong),
            [typeof(object), typeof(nint), typeof(int)],
            typeof(Region).Module,
            skipVisibility: true)
        {
            InitLocals = false,
        };
        AccessPlanner.Plan(plan.Blocks, plan.Isa.Xlen);
        RegisterPlanner.Plan(plan.Blocks);
        new RegionCompiler(method.GetILGenerator(), plan).EmitAll(plan.Blocks, entries);
        var code = method.CreateDelegate<RegionCode>(string.Empty);

        // The first call is what compiles it. With no budget, it returns before touching the guest.
        var idle = default(HartState);
        code((nint)(&idle), entry: 0);
        return new Region(Array.ConvertAll([.. entries], block => block.Pc), plan.Size, plan.Source, code)
        {
            NeedsIdentity = plan.NeedsIdentity,
        };
    }

    private static OpCode BranchCode(Op op) => op switch
    {
        Op.Beq => OpCodes.Beq,
        Op.Bne => OpCodes.Bne_Un,
        Op.Blt => OpCodes.Blt,
        Op.Bge => OpCodes.Bge,
        Op.Bltu => OpCodes.Blt_Un,
        Op.Bgeu => OpCodes.Bge_Un,
        _ => throw op.Unhandled(),
    };

    private void EmitEntries(List<Block> entries)
    {
        var labels = NewLabels(entries.Count);
        _memory.LoadTlb();
        _e.Emit(OpCodes.Ldarg_2);
        _e.Il.Emit(OpCodes.Switch, labels);
        for (var n = 0; n < entries.Count; n++)
        {
            _e.Il.MarkLabel(labels[n]);
            _e.Cached = 0;
            _unchargedOnEntry[entries[n].Order] = 0;
            _e.Cache(entries[n].Cached);
            _e.Il.Emit(OpCodes.Br, _labels[entries[n].Order]);
        }
    }

    private void EmitAll(List<Block> blocks, List<Block> entries)
    {
        var start = _e.Il.DefineLabel();
        _e.LoadBudget();
        _e.BranchIfInBudget(start);
        _e.Exits.ReturnStoredPc();
        _e.Il.MarkLabel(start);
        EmitEntries(entries);
        foreach (var block in blocks)
        {
            _e.Il.MarkLabel(_labels[block.Order]);
            (_e.Cached, _e.Dirty, _e.Uncharged) = (block.Cached, block.Dirty, _unchargedOnEntry[block.Order] ??= 0);
            _memory.LookUp(block.Hoisted, block.Pc);
            _e.Il.MarkLabel(_loopBodies[block.Order]);
            _e.Cached = block.Cached;
            var body = new BlockEmitter(_e, _memory, block);
            if (!body.Emit())
            {
                continue;
            }

            if (body.JumpTarget is { } target)
            {
                EmitIndirectJump(block, target);
            }
            else if (block.Last.Instruction.Kind == Kind.Branch)
            {
                EmitBranch(block);
            }
            else
            {
                Follow(block, block.Edges[0]);
            }
        }

        _e.Exits.Finish();
    }

    private void EmitBranch(Block block)
    {
        var i = block.Last.Instruction;
        var taken = _e.Il.DefineLabel();
        var loops = block.Edges[0].Target is { Hoisted: [] } head && head.Order <= block.Order
            && head.Dirty == block.Dirty;
        if (loops)
        {
            // With this done beforehand, the branch itself can close the loop.
            PrepareToLoop(block.Edges[0].Target!, orLeaveFor: block.Last.Pc, undoing: 1);
        }

        _e.Read(i.Rs1, _e.Xlen);
        _e.Read(i.Rs2, _e.Xlen);
        _e.Il.Emit(BranchCode(i.Op), loops ? _labels[block.Edges[0].Target!.Order] : taken);
        Follow(block, block.Edges[1]);
        if (!loops)
        {
            _e.Il.MarkLabel(taken);
            Follow(block, block.Edges[0]);
        }
    }

    private void EmitIndirectJump(Block block, LocalBuilder target)
    {
        var known = block.Edges.FindAll(edge => edge.Target is not null);
        var tableSize = (int)BitOperations.RoundUpToPowerOf2((uint)known.Count * 8);
        var buckets = NewLabels(known.Count > MaxComparisons ? tableSize : 1);
        var elsewhere = _e.Il.DefineLabel();
        var members = new List<Edge>?[buckets.Length];
        foreach (var edge in known)
        {
            (members[(int)(edge.Pc >> 1) & (buckets.Length - 1)] ??= []).Add(edge);
        }

        for (var n = 0; n < buckets.Length; n++)
        {
            buckets[n] = members[n] is null ? elsewhere : buckets[n];
        }

        if (buckets.Length > 1)
        {
            _e.Il.Emit(OpCodes.Ldloc, target);
            _e.Emit(OpCodes.Conv_U4);
            _e.Constant(1, 32);
            _e.Emit(OpCodes.Shr_Un);
            _e.Constant(buckets.Length - 1, 32);
            _e.Emit(OpCodes.And);
            _e.Il.Emit(OpCodes.Switch, buckets);
        }

        for (var n = 0; n < buckets.Length; n++)
        {
            if (members[n] is { } edges)
            {
                _e.Il.MarkLabel(buckets[n]);
                edges.ForEach(edge => FollowIfTarget(block, edge, target));
                _e.Il.Emit(OpCodes.Br, elsewhere);
            }
        }

        _e.Il.MarkLabel(elsewhere);
        _e.StorePc(block.Last.Pc);
        _e.Il.Emit(OpCodes.Ldloc, target);
        _e.Emit(OpCodes.Conv_U8);
        _e.Exits.Leave();
    }

    private void FollowIfTarget(Block block, Edge edge, LocalBuilder target)
    {
        var other = _e.Il.DefineLabel();
        _e.Il.Emit(OpCodes.Ldloc, target);
        _e.Constant((long)edge.Pc, _e.Xlen);
        _e.Il.Emit(OpCodes.Bne_Un, other);
        Follow(block, edge);
        _e.Il.MarkLabel(other);
    }

    /// <summary>Emits one way out of a block, and leaves the emitter as it was for the next.</summary>
    private void Follow(Block from, Edge edge)
    {
        var before = (_e.Cached, _e.Uncharged);
        if (edge.Target is not { } to)
        {
            _e.Constant((long)edge.Pc);
            _e.Exits.Leave();
        }
        else if (to.Order <= from.Order)
        {
            PrepareToLoop(to, orLeaveFor: to.Pc, undoing: 0);
            _e.Store(from.Dirty & ~to.Dirty);
            if (from.IsDominatedBy(to))
            {
                to.Hoisted.ForEach(group => _memory.Advance(group, lookAgain: _labels[to.Order]));
            }

            _e.Il.Emit(OpCodes.Br, (from.IsDominatedBy(to) ? _loopBodies : _labels)[to.Order]);
        }
        else
        {
            _e.Store(from.Dirty & ~to.Dirty);
            _e.Cache(to.Cached);
            _e.Charge(leaving: _unchargedOnEntry[to.Order] ??= to.HeadsLoop ? 0 : _e.Uncharged);
            _e.Il.Emit(OpCodes.Br, _labels[to.Order]);
        }

        (_e.Cached, _e.Uncharged) = before;
    }

    /// <summary>Gets ready for a backward jump, or leaves if the budget would not cover another turn.</summary>
    /// <param name="undoing">How many of the instructions counted so far are then left to the interpreter.</param>
    private void PrepareToLoop(Block head, ulong orLeaveFor, int undoing)
    {
        var again = _e.Il.DefineLabel();
        _e.Cache(head.Cached);
        _e.Charge();
        _e.BranchIfInBudget(again);
        _e.Uncharged = -undoing;
        _e.Constant((long)(orLeaveFor | Region.Interpret));
        _e.Exits.Leave();
        _e.Il.MarkLabel(again);
    }

    private Label[] NewLabels(int count)
    {
        var labels = new Label[count];
        for (var n = 0; n < count; n++)
        {
            labels[n] = _e.Il.DefineLabel();
        }

        return labels;
    }
}
