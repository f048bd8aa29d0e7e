using Ccc.Emulator;
using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Testing.Sessions;

/// <summary>Reads a guest's memory and registers for <see cref="Session"/>. The guest cannot tell.</summary>
internal static class Inspection
{
    public static byte[] Memory(Machine machine, ulong address, int length, int? hart)
    {
        ArgumentOutOfRangeException.ThrowIfNegative(length);
        var viewer = hart is { } id ? HartOf(machine, id) : null;
        var fits = viewer is null ? machine.Ram.Contains(address, (ulong)length) : (ulong)length <= machine.Ram.Size;
        var bytes = new byte[fits ? length : 0];
        if (!fits || viewer?.Mmu.TryPeek(address, bytes) == false)
        {
            var where = viewer is null ? "in RAM" : $"mapped to RAM on hart {hart}";
            throw new ArgumentException($"the {length} bytes at 0x{address:X} are not all {where}.");
        }

        if (viewer is null)
        {
            machine.Ram.Read(address, bytes);
        }

        return bytes;
    }

    public static byte[] Memory(Machine machine, string symbol, int? length)
    {
        var (address, size, hart) = machine.Sources.Find(symbol, machine.Harts) ?? throw new ArgumentException(
            $"no symbol \"{symbol}\" is in the program, the firmware, or a file of symbols that a hart is running.");
        return length is null && size is 0 or > int.MaxValue
            ? throw new ArgumentException($"the symbol \"{symbol}\" has no size, so give a length.")
            : Memory(machine, address, length ?? (int)size, hart?.Id);
    }

    public static ulong Register(Machine machine, string name, int id)
    {
        var hart = HartOf(machine, id);
        for (var number = 0; number < RegisterNames.Integer.Length; number++)
        {
            if (name == $"x{number}" || (name == "fp" ? "s0" : name) == RegisterNames.Integer[number])
            {
                return hart.GetRegister(number);
            }

            if (name == $"f{number}" || name == RegisterNames.Float[number])
            {
                return hart.GetFloatRegister(number);
            }
        }

        if (name == "pc")
        {
            return hart.Pc;
        }

        var csr = Enumerable.Range(0, RegisterNames.CsrCount).Select(number => (Csr?)number)
            .FirstOrDefault(csr => RegisterNames.Of(csr!.Value) == name);
        return csr is not null && hart.TryReadCsr(csr.Value, out var value)
            ? value
            : throw new ArgumentException($"there is no register \"{name}\". Name one such as a0, x10, pc or mcause.");
    }

    private static Hart HartOf(Machine machine, int id) => machine.Harts.ElementAtOrDefault(id)
        ?? throw new ArgumentException($"there is no hart {id}: the last is {machine.Harts.Count - 1}.");
}
