using System.ComponentModel;
using Ccc.Testing.Goldens;
using Ccc.Testing.Suites;
using Xunit;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace Ccc.Testing.Xunit;

/// <summary>One script and its golden, as the data of a test case. See <see cref="GoldensAttribute"/>.</summary>
public sealed class Golden : IXunitSerializable
{
    private string _root;
    private string _name;
    private string _command;
    private bool _useDiffTool;
    private int _seeds;

    /// <summary>For xUnit, which makes an empty one and then fills it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Golden()
        : this("", "", "", false, 0)
    {
    }

    internal Golden(string root, string name, string command, bool useDiffTool, int seeds)
    {
        _root = root;
        _name = name;
        _command = command;
        _useDiffTool = useDiffTool;
        _seeds = seeds;
    }

    /// <summary>
    /// Replays the script, and fails unless the transcript matches <c>NAME.verified.txt</c>. The verdict, and the
    /// <c>NAME.received.txt</c> that a mismatch leaves, are those of <c>ccc test</c>.
    /// </summary>
    public async Task Verify()
    {
        var path = Path.GetFullPath(_name, _root);
        var result = GoldenSuite.Run(path, _command, _seeds, out var transcript);
        Skip.If(result.Outcome == Outcome.Skipped, result.Cause);
        var matches = result.Outcome == Outcome.Passed;

        // If the run broke, a seed failed or the golden cannot be read, there is no pair of files to show.
        if (transcript is not null && (matches || result is { Diff: not null, Approve: not null }))
        {
            await VerifyReport.Send(GoldenFile.Beside(path), transcript, matches, _useDiffTool).ConfigureAwait(false);
        }

        if (!matches)
        {
            throw new XunitException(result.Message);
        }
    }

    /// <summary>The script's path, which names the test case.</summary>
    public override string ToString() => _name;

    void IXunitSerializable.Serialize(IXunitSerializationInfo info)
    {
        info.AddValue(nameof(_root), _root);
        info.AddValue(nameof(_name), _name);
        info.AddValue(nameof(_command), _command);
        info.AddValue(nameof(_useDiffTool), _useDiffTool);
        info.AddValue(nameof(_seeds), _seeds);
    }

    void IXunitSerializable.Deserialize(IXunitSerializationInfo info)
    {
        _root = info.GetValue<string>(nameof(_root));
        _name = info.GetValue<string>(nameof(_name));
        _command = info.GetValue<string>(nameof(_command));
        _useDiffTool = info.GetValue<bool>(nameof(_useDiffTool));
        _seeds = info.GetValue<int>(nameof(_seeds));
    }
}
