using Ccc.Emulator.Cpu;
using Ccc.Emulator.Cpu.Memory;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Strict;

/// <summary>
/// Finds the accesses of one hart that an entry it still holds would get wrong. It follows "Supervisor
/// Memory-Management Fence Instruction" and "Svinval" in the privileged manual. A stale leaf that would only fault is
/// no finding: the manual lets software fence lazily after it maps a page or adds a permission.
/// </summary>
internal sealed class StaleTranslations(Hart hart, Ram ram, TableWrites tables)
{
    /// <summary>Beyond this many entries, all are dropped, as hardware may do at any time.</summary>
    private const int Capacity = 1 << 18;

    /// <summary>The A bit, which is only a hint, and the two bits that are software's own.</summary>
    private const ulong IgnoredBits = PageWalker.Accessed | 0x300;

    private readonly HeldEntries _held = new(tables, hart.Isa.Xlen);

    /// <summary>What sinval.vma has covered. It is gone only after the next sfence.inval.ir.</summary>
    private readonly HashSet<HeldEntry> _invalidated = [];

    /// <summary>An sinval.vma covers only the hart's stores from before this time.</summary>
    private long _storesOrderedAt;
    private Site _satpWrite;

    private bool Is32Bit => hart.Isa.Xlen == 32;

    private int Asid => AsidIn(hart.Privileged.Satp >> (Is32Bit ? 22 : 44));

    public bool Holds(HeldEntry entry) => _held.Contains(entry);

    public void Hold(ulong address, in Translation walk)
    {
        if (_held.Count >= Capacity)
        {
            _held.Clear();
            hart.ForgetTranslations();
        }

        var asid = Asid;
        for (var depth = 0; depth < walk.Depth; depth++)
        {
            _held.Add(EntryOf(address, walk, depth, ref asid));
        }
    }

    /// <summary>Whether the walk is held already, and nothing else that is held could ever matter to it.</summary>
    public bool IsSettled(AddressSpace space, Use use, in Translation walk)
    {
        var asid = Asid;
        for (var depth = 0; depth < walk.Depth; depth++)
        {
            if (!_held.Contains(EntryOf(use.Address, walk, depth, ref asid)))
            {
                return false;
            }
        }

        return walk.MissingBits == 0 && Judge(space, use, walk, out var hasStalePointer) is null && !hasStalePointer;
    }

    /// <summary>Gives the finding, if any, and the entry that a fence must cover to clear it.</summary>
    public (Finding Finding, HeldEntry Entry)? Judge(
        AddressSpace space, Use use, in Translation walk, out bool hasStalePointer)
    {
        hasStalePointer = false;

        // Entries below one that has changed differ too, so the highest is to blame.
        HeldEntry? highest = null;
        for (var level = space.Levels - 1; level >= 0; level--)
        {
            var depth = space.Levels - 1 - level;
            ulong? current = depth < walk.Depth ? Read(walk.Entries[depth]) : null;
            foreach (var asid in (ReadOnlySpan<int>)[Asid, HeldEntry.Global])
            {
                foreach (var held in _held.At(asid, level, use.Address))
                {
                    if (held.Pte == current)
                    {
                        continue;
                    }

                    hasStalePointer |= !held.IsLeaf;
                    if (Compare(space, use, held) is { } finding)
                    {
                        return (Blame(finding, highest ?? held, walk), held);
                    }

                    highest ??= held.IsLeaf ? null : held;
                }
            }
        }

        return null;
    }

    public void NoteSatpWrite(Site site)
    {
        _satpWrite = site;
        hart.ForgetTranslations();
    }

    public void Fence(in Instruction fence)
    {
        ulong? address = fence.Rs1 == 0 ? null : hart.GetRegister(fence.Rs1);
        int? asid = fence.Rs2 == 0 ? null : AsidIn(hart.GetRegister(fence.Rs2));
        if (fence.Op == Op.SinvalVma)
        {
            _invalidated.UnionWith(_held.CoveredBy(address, asid).FindAll(IsOrdered));
        }

        // An sfence.vma orders an sinval.vma on either side, as the two fences of Svinval do.
        if (fence.Op is Op.SfenceWInval or Op.SfenceVma)
        {
            _storesOrderedAt = hart.Timeline.Now;
        }

        if (fence.Op is Op.SfenceInvalIr or Op.SfenceVma)
        {
            Drop(fence.Op == Op.SfenceVma ? [.. _invalidated, .. _held.CoveredBy(address, asid)] : [.. _invalidated]);
            _invalidated.Clear();
        }
    }

    /// <summary>Drops every entry, if any was read from the page of this address.</summary>
    public void ForgetTable(ulong physical)
    {
        if (tables.IsWatched(physical))
        {
            Drop(_held.CoveredBy(null, null));
        }
    }

    public void ListState(Snapshot state)
    {
        List<HeldEntry> invalidated = [.. _invalidated];
        state.Field(ref _storesOrderedAt).Field(ref _satpWrite).Items(invalidated);
        _held.ListState(state);
        if (state.IsRestoring)
        {
            _invalidated.Clear();
            _invalidated.UnionWith(invalidated);
        }
    }

    private int AsidIn(ulong bits) => (int)(bits & (Is32Bit ? 0x1FFu : 0xFFFFu));

    private ulong Read(ulong entry) => ram.Load(entry, hart.Isa.Xlen / 8) & ~IgnoredBits;

    private bool IsOrdered(HeldEntry entry) => tables.LastStoreTo(entry.Address) is not { } store
        || store.Hart != hart.Id || store.Time < _storesOrderedAt;

    private void Drop(List<HeldEntry> entries)
    {
        entries.ForEach(_held.Remove);
        if (entries.Count > 0)
        {
            hart.ForgetTranslations();
        }
    }

    /// <param name="asid">Becomes global at an entry with the G bit, and stays so for the levels below.</param>
    private HeldEntry EntryOf(ulong address, in Translation walk, int depth, ref int asid)
    {
        var level = walk.Levels - 1 - depth;
        var shift = _held.ShiftOf(level);
        var pte = Read(walk.Entries[depth]);
        var target = depth == walk.Depth - 1 ? walk.Physical >> shift << shift : Page.Start(walk.Entries[depth + 1]);
        asid = (pte & PageWalker.Global) != 0 ? HeldEntry.Global : asid;
        return new HeldEntry(asid, level, address >> shift, walk.Entries[depth], pte, target);
    }

    /// <summary>A finding, as yet without its store, if the access would go otherwise by the held entry.</summary>
    private Finding? Compare(AddressSpace space, Use use, HeldEntry held)
    {
        var now = Follow(space, use.Address, use.Access, out var pte);
        var shift = _held.ShiftOf(held.Level);
        if (!held.IsLeaf)
        {
            // Hardware would go on through the old table, whatever that holds by now.
            var below = new AddressSpace(held.Target, space.Privilege, (byte)held.Level, space.Sum, space.Mxr);
            var old = Follow(below, (ulong)Alu.Signed((long)use.Address, shift), use.Access, out _);
            return old == now ? null : new Finding(Mistake.ChangedLeaf, use) { Was = old, Now = now };
        }

        // To set D, hardware has to read the entry again.
        var isStore = use.Access == Access.Store;
        if (!PageWalker.Permits(held.Pte, space, use.Access) || (isStore && (held.Pte & PageWalker.Dirty) == 0))
        {
            return null;
        }

        var was = held.Target | Alu.Unsigned((long)use.Address, shift);
        return was != now ? new Finding(Mistake.ChangedLeaf, use) { Was = was, Now = now }
            : isStore && (pte & PageWalker.Dirty) == 0 ? new Finding(Mistake.ClearedDirtyBit, use)
            : null;
    }

    private ulong? Follow(AddressSpace space, ulong address, Access access, out ulong pte) =>
        hart.Mmu.Walker.Locate(space, address, access, out var walk, out pte) is null
        && PageWalker.Permits(pte, space, access)
            ? walk.Physical
            : null;

    /// <summary>Names the store to the entry, or else the write to satp that led to other tables.</summary>
    private Finding Blame(Finding finding, HeldEntry changed, in Translation walk)
    {
        var depth = walk.Levels - 1 - changed.Level;
        var isInUse = changed.Asid == HeldEntry.Global
            || (depth < walk.Depth && walk.Entries[depth] == changed.Address);
        if (!isInUse || Read(changed.Address) == changed.Pte || tables.LastStoreTo(changed.Address) is not { } store)
        {
            return finding with { Mistake = Mistake.ChangedSatp, Store = _satpWrite };
        }

        var mistake = changed.IsLeaf ? finding.Mistake : Mistake.ChangedPointer;
        return finding with { Mistake = mistake, Store = store, Written = changed.Address };
    }
}
