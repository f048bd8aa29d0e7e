using Ccc.Disk;
using Ccc.Emulator;

namespace Ccc.Web;

/// <summary>What a visit starts from, as the options of a machine and as the settings of a script.</summary>
/// <param name="Board">A value of the page's list of boards: <c>ccc</c>, <c>virt</c> or <c>virt-legacy</c>.</param>
internal sealed record Boot(GuestImage Program, PageDisk? Disk, string Board)
{
    public bool IsBundledSystem => Program.Name == BundledSystem.Name;

    /// <summary>As on a real terminal, Enter is a carriage return for the guests of <c>virt</c>.</summary>
    public Setup Terminal => new() { Enter = IsVirt ? EnterKey.Cr : null };

    private bool IsVirt => Board != "ccc";

    private bool IsLegacy => Board == "virt-legacy";

    /// <summary>Each call gives a disk of its own, which starts as the image.</summary>
    public MachineOptions Options() => new()
    {
        Program = Program,
        Disk = Disk is null ? null : new CopyOnWriteMedium(Disk),
        Board = IsVirt ? BoardKind.Virt : BoardKind.Ccc,
        Virtio = IsLegacy ? VirtioMode.Legacy : VirtioMode.Modern,
    };

    public string Settings() => IsBundledSystem ? "" : string.Concat(
        IsVirt ? "board virt\nenter cr\n" : "",
        IsLegacy ? "virtio legacy\n" : "",
        $"program {StepText.Argument(Program.Name)}\n",
        Disk is null ? "" : $"disk {StepText.Argument(Disk.Name)}\n");

    /// <summary>Some servers answer for a missing file with a page. A visitor's own disk may be anything.</summary>
    /// <exception cref="LoadException">That is what came for the bundled disk.</exception>
    public void CheckDisk()
    {
        if (IsBundledSystem && Disk?.Length != FileSystem.DefaultMiB << 20)
        {
            throw new LoadException("the disk", "the server sent something else");
        }
    }
}
