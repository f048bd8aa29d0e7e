namespace Ccc.Hosting;

/// <summary>A script, golden or other file cannot be used. The message is one line: where, what, and the fix.</summary>
internal class InputException(string message) : Exception(message);
