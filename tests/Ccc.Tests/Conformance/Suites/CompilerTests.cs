using Ccc.Emulator.Cpu;
using Ccc.Emulator.Isa;

namespace Ccc.Conformance.Tests.Suites;

/// <summary>Checks extensions that QEMU 7.2 lacks against what a compiler takes their instructions to mean.</summary>
[Trait("Category", "Oracle")]
public class CompilerTests
{
    private const string Profile = "rva22u64_zcb_zfa";

    [SkippableFact]
    public void A_C_program_built_for_a_new_profile_prints_what_its_plain_build_does_on_QEMU()
    {
        using var folder = new TempFolder();
        var expected = new Qemu(64).Run(Build(folder, "rv64gc")).Output;
        var options = Guest.Options(Build(folder, Profile));
        var used = new UsedExtensions();
        using var observed = Guest.Boot(options, nameof(EngineKind.Interpreter));
        observed.Observe(used);

        Ending[] endings =
        [
            Guest.Run(observed),
            Guest.Run(options, nameof(EngineKind.Jit)),
            Guest.Run(options with { Isa = Profile }, Guest.Profiled),
        ];

        expected.Should().MatchRegex("^([0-9a-f]{16}\n){5}$");
        endings.Should().AllSatisfy(ending => (ending.ExitCode, ending.Output).Should().Be((0, expected)));
        used.All.Should().Contain([Extension.Zcb, Extension.Zfa, Extension.Zfhmin]);
    }

    private static string Build(TempFolder folder, string isa)
    {
        var (clang, linker) = (Tool.Require("clang-19", "clang-19"), Tool.Require("ld.lld-19", "lld-19"));
        var elf = folder.PathOf(isa + ".elf");
        var result = clang.Run(
            "--target=riscv64-unknown-elf", $"-march={isa}", "-mabi=lp64d", "-mcmodel=medany", "-O2", "-nostdlib",
            "-ffp-contract=off", "-fno-math-errno", $"--ld-path={linker.Path}",
            "-Wl,-N,--image-base=0x80000000,-Ttext=0x80000000", "-o", elf,
            Repository.PathOf("tests", "Ccc.Tests", "Conformance", "Programs", "profile.c"));
        result.ExitCode.Should().Be(0, "clang said {0}", result.Error);
        return elf;
    }

    private sealed class UsedExtensions : Observer
    {
        public HashSet<Extension?> All { get; } = new(ReferenceEqualityComparer.Instance);

        public override bool WatchesInstructions => true;

        public override void Executed(Hart hart, in Execution step) => All.Add(step.Opcode?.Extension);
    }
}
