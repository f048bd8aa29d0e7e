using Ccc.Testing;
using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>The kernel fences as hardware needs. CI also runs every golden under the strict checks.</summary>
public sealed class StrictTests
{
    [Fact]
    public void A_program_whose_code_and_data_share_a_page_runs_on_in_its_own_copy()
    {
        const uint Ecall = 0x73;
        const int A7 = 17;
        const int Exit = 93;
        const uint Start = 0x1_0054;
        uint[] code = [Auipc(T0, 0), Sw(T0, T0, 20), Addi(A0, Zero, 7), Addi(A7, Zero, Exit), Ecall, 0];

        // One segment that may be read, written and run, in a whole page of the file so that it starts out shared.
        uint[] headers =
        [
            0x464C457F, 0x00010101, 0, 0, 0x00F3_0002, 1, Start, 52, 0, 0, 0x0020_0034, 0x0028_0001, 0,
            1, 0, 0x1_0000, 0x1_0000, 0x1000, 0x1000, 7, 0x1000,
        ];
        var program = Bytes([.. headers, .. code, .. new uint[1024]]);
        var options = new SessionOptions { Files = { ["/bin/both"] = program } };
        using var session = Session.Boot(options.With("strict"));

        session.Run("both; echo $?").Should().Be("7\n");
    }
}
