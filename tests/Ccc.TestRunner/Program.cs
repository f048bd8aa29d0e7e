// xUnit's console runner, as a program that can carry its own runtime.
return Xunit.ConsoleClient.Program.Main(args);
