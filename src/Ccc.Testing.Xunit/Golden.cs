using System.ComponentModel;
using Ccc.Testing.Goldens;
using Ccc.Testing.Scripts;
using Ccc.Testing.Suites;
using VerifyTests;
using Xunit;
using Xunit.Abstractions;
using Xunit.Sdk;

namespace Ccc.Testing.Xunit;

/// <summary>One script and its golden, as the data of a test case. See <see cref="GoldensAttribute"/>.</summary>
public sealed class Golden : IXunitSerializable
{
    private static readonly SnapshotCache Snapshots = new();

    private string _root;
    private string _name;
    private string _command;

    /// <summary>For xUnit, which makes an empty one and then fills it.</summary>
    [EditorBrowsable(EditorBrowsableState.Never)]
    public Golden()
        : this("", "", "")
    {
    }

    internal Golden(string root, string name, string command)
    {
        _root = root;
        _name = name.Replace(Path.DirectorySeparatorChar, '/');
        _command = command;
    }

    /// <summary>
    /// Replays the script, and fails unless the transcript matches <c>NAME.verified.txt</c>. A mismatch leaves the
    /// same <c>NAME.received.txt</c> as <c>ccc test</c> does, and launches no diff tool.
    /// </summary>
    public async Task Verify()
    {
        var path = Path.GetFullPath(_name, _root);
        var files = GoldenFile.Beside(path);
        var options = new TestOptions { Command = _command, Run = new RunOptions { Snapshots = Snapshots } };
        string? transcript = null;
        var result = path == files.VerifiedPath
            ? ScriptTest.Orphan(path)
            : ScriptTest.Run(path, options, out transcript);
        Skip.If(result.Outcome == Outcome.Skipped, result.Cause);
        var isVerified = transcript is not null && await Verifies(files, transcript).ConfigureAwait(false);
        if (isVerified && result.Outcome == Outcome.Passed)
        {
            return;
        }

        if (transcript is not null)
        {
            // Verify writes a byte-order mark, and the only switch for that would change the user's other snapshots.
            files.WriteReceived(transcript);
        }

        throw new XunitException(result.Outcome == Outcome.Failed ? result.Message : $"{path}: Verify rejected it.");
    }

    /// <summary>The script's path, which names the test case.</summary>
    public override string ToString() => _name;

    void IXunitSerializable.Serialize(IXunitSerializationInfo info)
    {
        info.AddValue(nameof(_root), _root);
        info.AddValue(nameof(_name), _name);
        info.AddValue(nameof(_command), _command);
    }

    void IXunitSerializable.Deserialize(IXunitSerializationInfo info)
    {
        _root = info.GetValue<string>(nameof(_root));
        _name = info.GetValue<string>(nameof(_name));
        _command = info.GetValue<string>(nameof(_command));
    }

    private static async Task<bool> Verifies(GoldenFile files, string transcript)
    {
        // Verify would delete an empty golden.
        if (new FileInfo(files.VerifiedPath) is { Exists: true, Length: 0 })
        {
            return false;
        }

        var settings = new VerifySettings();
        settings.DisableDiff();
        settings.DisableRequireUniquePrefix();

        // Verify would otherwise rewrite a guest's /tmp as the host's temporary folder.
        settings.DisableScrubbers();

        // Our reader, so that a golden which an editor saved another way reads as it does in ccc test.
        settings.UseStringComparer((received, _, _) =>
            Task.FromResult(new CompareResult(received == files.ReadVerified())));
        try
        {
            var (folder, stem) = (Path.GetDirectoryName(files.Stem)!, Path.GetFileName(files.Stem));
            using var verifier = new InnerVerifier(folder, stem, settings);
            await verifier.Verify(transcript).ConfigureAwait(false);
            return true;
        }
        catch (Exception error) when (error is InputException || error.GetType().Name == "VerifyException")
        {
            return false;
        }
    }
}
