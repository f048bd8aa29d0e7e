using static Ccc.Emulator.Tests.Rigs.Code;

namespace Ccc.Emulator.Tests.Isa;

public sealed class EncoderTests
{
    [Fact]
    public void The_encoder_of_the_tests_gives_the_bits_that_the_gnu_assembler_does()
    {
        uint[] code = [Lui(T0, 0xFEDC_B000), Lbu(T1, T0, -1366), Sw(T1, T0, -1366), Bnez(T1, -683), Jump(-174_763)];

        code.Should().Equal(0xFEDC_B2B7, 0xAAA2_C303, 0xAA62_A523, 0xD403_1A63, 0xD545_506F);
    }
}
