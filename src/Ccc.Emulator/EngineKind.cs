namespace Ccc.Emulator;

/// <summary>How instructions are run. The guest cannot tell which is in use.</summary>
internal enum EngineKind
{
    /// <summary>Interpret, and compile hot code in the background.</summary>
    Auto,

    Interpreter,

    /// <summary>Compile everything on first use, so that tests reach the compiler.</summary>
    Jit,
}
