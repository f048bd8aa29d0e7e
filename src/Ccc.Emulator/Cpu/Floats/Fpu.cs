using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu.Floats;

/// <summary>The floating-point instructions that work on registers alone.</summary>
internal static class Fpu
{
    /// <summary>
    /// Runs an instruction whose rounding mode is valid. True means that floating-point state changed.
    /// </summary>
    public static bool Execute(ref HartState state, in Instruction i)
    {
        var ranOnHost = i.Bits == 64
            ? HostFloat.TryExecute<double>(ref state, i)
            : i.Bits == 32 && HostFloat.TryExecute<float>(ref state, i);
        return ranOnHost ? i.WritesFloatRegister : ExecuteInSoftware(ref state, i);
    }

    /// <summary>A method by itself, so that the usual case does not pay for its frame.</summary>
    private static bool ExecuteInSoftware(ref HartState state, in Instruction i)
    {
        var format = FloatFormat.Of(i.Bits);
        var rounding = (Rounding)(i.Rounding == Instruction.DynamicRounding ? state.Frm : i.Rounding);
        var math = new SoftFloat(format, rounding);
        var a = format.Unbox(state.F[i.Fs1]);
        var b = format.Unbox(state.F[i.Fs2]);
        if (!i.WritesFloatRegister)
        {
            state.X[i.Rd] = i.Op switch
            {
                Op.Feq => math.Compare(a, b, quiet: true) == 0 ? 1 : 0,
                Op.Flt => math.Compare(a, b, quiet: false) < 0 ? 1 : 0,
                Op.Fle => math.Compare(a, b, quiet: false) <= 0 ? 1 : 0,
                Op.Fltq => math.Compare(a, b, quiet: true) < 0 ? 1 : 0,
                Op.Fleq => math.Compare(a, b, quiet: true) <= 0 ? 1 : 0,
                Op.Fclass => format.Classify(a),
                Op.FmvToInt => Alu.Signed((long)state.F[i.Fs1], i.Bits),
                Op.Fmvh => (long)a >> 32,
                Op.Fcvtmod => math.ToWordModulo(a),
                Op.FcvtToW => (int)math.ToInteger(a, int.MinValue, int.MaxValue),
                Op.FcvtToWu => (int)math.ToInteger(a, 0, uint.MaxValue),
                Op.FcvtToL => math.ToInteger(a, long.MinValue, long.MaxValue),
                Op.FcvtToLu => math.ToInteger(a, 0, ulong.MaxValue),
                _ => throw i.Op.Unhandled(),
            };
            state.Fflags |= math.Raised;
            return math.Raised != 0;
        }

        var c = format.Unbox(state.F[i.Fs3]);
        var x = state.X[i.Rs1];
        var sign = format.SignBit;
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
            Op.Fminm => math.MinimumOrMaximum(a, b, max: false),
            Op.Fmaxm => math.MinimumOrMaximum(a, b, max: true),
            Op.Fround => math.RoundToIntegral(a, signalInexact: false),
            Op.Froundnx => math.RoundToIntegral(a, signalInexact: true),
            Op.Fsgnj => (a & ~sign) | (b & sign),
            Op.Fsgnjn => (a & ~sign) | (~b & sign),
            Op.Fsgnjx => a ^ (b & sign),
            Op.FcvtFromFloat => Convert(ref math, state.F[i.Fs1], FloatFormat.OfField(i.Fs2)),
            Op.FcvtFromW => math.FromInteger((int)x),
            Op.FcvtFromWu => math.FromInteger((uint)x),
            Op.FcvtFromL => math.FromInteger(x),
            Op.FcvtFromLu => math.FromInteger((ulong)x),
            Op.FmvFromInt => (ulong)x,
            Op.Fmvp => (uint)x | ((ulong)state.X[i.Rs2] << 32),
            Op.Fli => FloatConstants.Get(i.Imm, format),
            _ => throw i.Op.Unhandled(),
        });
        state.Fflags |= math.Raised;
        return true;
    }

    private static ulong Convert(ref SoftFloat math, ulong register, FloatFormat source) =>
        math.FromFloat(source.Unbox(register), source);
}
