using Ccc.Testing.Goldens;
using DiffEngine;
using VerifyTests;

namespace Ccc.Testing.Xunit;

/// <summary>
/// Gives Verify a transcript as it would be given any snapshot, so that it calls the user's handlers and opens or
/// closes their diff tool. Whether the golden matches is settled already, by the code that <c>ccc test</c> runs.
/// </summary>
internal static class VerifyReport
{
    public static async Task Send(GoldenFile files, string transcript, bool matches, bool useDiffTool)
    {
        if (!WouldBeHarmed(files))
        {
            await Verify(files, transcript, matches, useDiffTool).ConfigureAwait(false);
        }
        else if (useDiffTool && !matches)
        {
            await DiffRunner.LaunchForTextAsync(files.ReceivedPath, files.VerifiedPath).ConfigureAwait(false);
        }
    }

    // Verify deletes an empty golden. It takes a.verified.txt.orig and a#2.verified.txt for stale parts of a's
    // snapshot, and offers to delete those.
    private static bool WouldBeHarmed(GoldenFile files)
    {
        var name = Path.GetFileName(files.Stem);
        return Directory.EnumerateFiles(Path.GetDirectoryName(files.Stem)!, $"{name}*.verified.*").Any(path =>
            path == files.VerifiedPath
                ? new FileInfo(path).Length == 0
                : path.StartsWith($"{files.Stem}#", StringComparison.OrdinalIgnoreCase)
                    || path.StartsWith($"{files.Stem}.verified.", StringComparison.OrdinalIgnoreCase));
    }

    private static async Task Verify(GoldenFile files, string transcript, bool matches, bool useDiffTool)
    {
        var settings = new VerifySettings();
        settings.DisableRequireUniquePrefix();
        if (!useDiffTool)
        {
            settings.DisableDiff();
        }

        // Verify would otherwise rewrite a guest's /tmp as the host's temporary folder.
        settings.DisableScrubbers();

        // Asked when the texts differ, as they do if an editor saved the golden another way.
        settings.UseStringComparer((_, _, _) => Task.FromResult(new CompareResult(matches)));
        try
        {
            var (folder, name) = (Path.GetDirectoryName(files.Stem)!, Path.GetFileName(files.Stem));
            using var verifier = new InnerVerifier(folder, name, settings);
            await verifier.Verify(transcript).ConfigureAwait(false);
        }
        catch (Exception error) when (!matches && error.GetType().Name == "VerifyException")
        {
            // Verify writes a byte-order mark, and the only switch for that would change the user's other snapshots.
            files.WriteReceived(transcript);
        }
    }
}
