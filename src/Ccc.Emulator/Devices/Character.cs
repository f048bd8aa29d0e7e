namespace Ccc.Emulator.Devices;

/// <summary>
/// A byte on the serial line. A queue of a type of our own is compiled ahead of time, but a queue of plain bytes
/// would be compiled at every start.
/// </summary>
internal readonly record struct Character(byte Value);
