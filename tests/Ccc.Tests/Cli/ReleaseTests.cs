using System.Security.Cryptography;
using System.Text;
using System.Text.Json;

namespace Ccc.Cli.Tests;

/// <summary>Holds today's command to the frozen corpus that tests/released/README.md describes.</summary>
public sealed class ReleaseTests : IDisposable
{
    private static readonly string Corpus = Repository.PathOf("tests", "released", "0.1.0");

    private readonly TempFolder _copy = new();

    public ReleaseTests() => Array.ForEach(Files, name => _copy.Write(name, Read(name)));

    private static string[] Files { get; } =
    [
        .. Directory.EnumerateFiles(Corpus, "*", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(Corpus, path).Replace('\\', '/'))
            .Where(name => !Path.GetFileName(name).StartsWith('.'))
            .Where(name => !name.Contains(".received."))
            .Order(StringComparer.Ordinal),
    ];

    public void Dispose() => _copy.Dispose();

    [Fact]
    public void The_corpus_is_as_it_was_released()
    {
        var listing = string.Concat(Files.Select(name => $"{Hash(Read(name))}  {name}\n"));

        Hash(Encoding.UTF8.GetBytes(listing)).Should()
            .Be("c920be3464c9989a6cf8cc3a8e7c9f676a1f1df2959759060705baa5bfc08bde");
    }

    [Fact]
    public void Released_scripts_give_their_goldens()
    {
        var result = Cli.Run("test", _copy.PathOf("scripts"));

        result.Output.Should().EndWith("11 passed, 0 failed\n");
    }

    [Fact]
    public void Released_command_lines_give_their_exit_codes_and_output()
    {
        var commands = JsonSerializer.Deserialize<Command[]>(Read("commands.json"))!;
        commands.Should().NotBeEmpty();
        foreach (var command in commands)
        {
            var arguments = Array.ConvertAll(command.Arguments, word => word.Replace("@", _copy.Root));

            var result = Cli.WithInput(command.Input).Invoke(arguments);

            var why = $"the release did so for: ccc {string.Join(' ', command.Arguments)}\n{result.Error}";
            result.ExitCode.Should().Be(command.ExitCode, why);
            if (command.Output is not null)
            {
                result.Output.Should().Be(command.Output, why);
            }

            if (command.LastLine is not null)
            {
                result.Output.Should().EndWith($"{command.LastLine}\n", why);
            }

            if (command.ErrorHolds is not null)
            {
                result.Error.Should().Contain(command.ErrorHolds, why);
            }
        }
    }

    private static byte[] Read(string name) => File.ReadAllBytes(Path.Combine(Corpus, name));

    private static string Hash(byte[] bytes) => Convert.ToHexStringLower(SHA256.HashData(bytes));

    private sealed record Command(
        string[] Arguments, string Input, int ExitCode, string? Output, string? LastLine, string? ErrorHolds);
}
