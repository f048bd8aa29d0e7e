using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu.Floats;

/// <summary>The F and D instructions that work on registers alone.</summary>
internal static class Fpu
{
    /// <summary>
    /// Runs an instruction whose rounding mode is valid. True means that floating-point state changed.
    /// </summary>
    public static bool Execute(ref HartState state, in Instruction i)
    {
        if (i.Bits == 32 ? HostFloat.TryExecute<float>(ref state, i) : HostFloat.TryExecute<double>(ref state, i))
        {
            return i.Op.WritesFloatRegister();
        }

        var format = FloatFormat.Of(i.Bits);
        var rounding = (Rounding)(i.Rounding == Instruction.DynamicRounding ? state.Frm : i.Rounding);
        var math = new SoftFloat(format, rounding);
        var a = format.Unbox(state.F[i.Fs1]);
        var b = format.Unbox(state.F[i.Fs2]);
        if (!i.Op.WritesFloatRegister())
        {
            state.X[i.Rd] = i.Op switch
            {
                Op.Feq => math.Compare(a, b, quiet: true) == 0 ? 1 : 0,
                Op.Flt => math.Compare(a, b, quiet: false) < 0 ? 1 : 0,
                Op.Fle => math.Compare(a, b, quiet: false) <= 0 ? 1 : 0,
                Op.Fclass => format.Classify(a),
                Op.FmvToInt => Alu.Signed((long)state.F[i.Fs1], i.Bits),
                Op.FcvtToW => (int)math.ToInteger(a, int.MinValue, int.MaxValue),
                Op.FcvtToWu => (int)math.ToInteger(a, 0, uint.MaxValue),
                Op.FcvtToL => math.ToInteger(a, long.MinValue, long.MaxValue),
                _ => math.ToInteger(a, 0, ulong.MaxValue),
            };
            state.Fflags |= math.Raised;
            return math.Raised != 0;
        }

        var c = format.Unbox(state.F[i.Fs3]);
        var x = state.X[i.Rs1];
        var sign = format.SignBit;
        var other = FloatFormat.Of(i.Bits == 32 ? 64 : 32);
        state.F[i.Fd] = format.Boxed(i.Op switch
        {
            Op.Fadd => math.Add(a, b),
            Op.Fsub => math.Add(a, b ^ sign),
            Op.Fmul => math.Multiply(a, b),
            Op.Fdiv => math.Divide(a, b),
            Op.Fsqrt => math.SquareRoot(a),
            Op.Fmadd => math.MultiplyAdd(a, b, c),
            Op.Fmsub => math.MultiplyAdd(a, b, c ^ sign),
            Op.Fnmsub => math.MultiplyAdd(a ^ sign, b, c),
            Op.Fnmadd => math.MultiplyAdd(a ^ sign, b, c ^ sign),
            Op.Fmin => math.MinOrMax(a, b, max: false),
            Op.Fmax => math.MinOrMax(a, b, max: true),
            Op.Fsgnj => (a & ~sign) | (b & sign),
            Op.Fsgnjn => (a & ~sign) | (~b & sign),
            Op.Fsgnjx => a ^ (b & sign),
            Op.FcvtFromFloat => math.FromFloat(other.Unbox(state.F[i.Fs1]), other),
            Op.FcvtFromW => math.FromInteger((int)x),
            Op.FcvtFromWu => math.FromInteger((uint)x),
            Op.FcvtFromL => math.FromInteger(x),
            Op.FcvtFromLu => math.FromInteger((ulong)x),
            _ => (ulong)x,
        });
        state.Fflags |= math.Raised;
        return true;
    }
}
