using System.Numerics;
using System.Runtime.CompilerServices;
using Ccc.Emulator.Isa;

namespace Ccc.Emulator.Cpu.Floats;

/// <summary>
/// The host's own floating point, for the usual case in which it is known to give the same bits and no new flag: the
/// mode is round to nearest even, Inexact has been raised already, and nothing is near the ends of the range. A result
/// that is not finite means that this is no such case, and <see cref="SoftFloat"/> takes over.
/// </summary>
internal static class HostFloat
{
    /// <summary>Whether the result may be inexact, so that the mode and the flag have to be the usual ones.</summary>
    public static bool Rounds(in Instruction i) => i.Op switch
    {
        Op.Fsgnj or Op.Fsgnjn or Op.Fsgnjx or Op.Feq or Op.Flt or Op.Fle => false,
        Op.FcvtFromW => i.Bits == 32,
        _ => true,
    };

    public static int FloatOperandCount(Op op) => op switch
    {
        Op.FcvtFromW => 0,
        Op.Fsqrt or Op.FcvtToW => 1,
        Op.Fadd or Op.Fsub or Op.Fmul or Op.Fdiv => 2,
        Op.Fsgnj or Op.Fsgnjn or Op.Fsgnjx or Op.Feq or Op.Flt or Op.Fle => 2,
        Op.Fmadd or Op.Fmsub or Op.Fnmsub or Op.Fnmadd => 3,
        _ => throw op.Unhandled(),
    };

    public static bool TryExecute<T>(ref HartState state, in Instruction i)
        where T : struct, IBinaryFloatingPointIeee754<T>
    {
        var mayRound = state.Frm == (int)Rounding.NearestEven && (state.Fflags & FloatExceptions.Inexact) != 0;
        if (HostOperations<T>.Of(i) is not { } operation || (Rounds(i) && !mayRound))
        {
            return false;
        }

        var a = i.Op == Op.FcvtFromW ? T.CreateTruncating((int)state.X[i.Rs1]) : Read<T>(state.F[i.Fs1]);
        var result = operation(a, Read<T>(state.F[i.Fs2]), Read<T>(state.F[i.Fs3]));
        if (!T.IsFinite(result))
        {
            return false;
        }

        if (!i.WritesFloatRegister)
        {
            state.X[i.Rd] = int.CreateTruncating(result);
        }
        else if (typeof(T) == typeof(double))
        {
            state.F[i.Fd] = Unsafe.BitCast<T, ulong>(result);
        }
        else
        {
            state.F[i.Fd] = Unsafe.BitCast<T, uint>(result) | FloatFormat.Box;
        }

        return true;
    }

    private static T Read<T>(ulong register)
        where T : struct => typeof(T) == typeof(double)
        ? Unsafe.BitCast<ulong, T>(register)
        : Unsafe.BitCast<uint, T>((uint)FloatFormat.Of(32).Unbox(register));
}
