using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;

namespace Ccc.Testing.Review;

/// <summary>
/// A golden under review, with all that approval would change in it. It remembers the two files only by their
/// fingerprints, and will not be accepted if either is no longer what was shown.
/// </summary>
internal sealed class PendingGolden
{
    private readonly Func<string, string?> _getVariable;
    private readonly string _received;
    private readonly string _verified;

    private PendingGolden(GoldenFile files, Received received, Func<string, string?> getVariable)
    {
        var (verified, problem) = ReadVerified(files);
        Files = files;
        Notes = received.Notes;
        Comparison = new Comparison(verified ?? "", received.Text);
        Remark = problem ?? (verified is null ? "new golden" : verified == received.Text ? "no longer differs" : null);
        _getVariable = getVariable;
        _received = RunRecord.Fingerprint(received.Text);
        _verified = RunRecord.Fingerprint(verified ?? "");
    }

    public GoldenFile Files { get; }

    public ScriptNotes Notes { get; }

    public Comparison Comparison { get; }

    /// <summary>What is the matter with it, unless it has simply changed.</summary>
    public string? Remark { get; }

    /// <inheritdoc cref="Received.Open"/>
    public static PendingGolden? Open(GoldenFile files, Func<string, string?> getVariable) =>
        Received.Open(files, getVariable) is { } received ? new PendingGolden(files, received, getVariable) : null;

    /// <exception cref="InputException">A file has changed since it was opened, or cannot be written.</exception>
    public void Accept()
    {
        var received = Received.Open(Files, _getVariable);
        var verified = RunRecord.Fingerprint(ReadVerified(Files).Text ?? "");
        if (received is null && verified == _received)
        {
            return;
        }

        var isAsShown = verified == _verified || verified == _received;
        if (received is null || RunRecord.Fingerprint(received.Text) != _received || !isAsShown)
        {
            throw new InputException($"{Files.ScriptPath}: refused, because its files changed during the review.");
        }

        Files.Save(received.Text);
    }

    private static (string? Text, string? Problem) ReadVerified(GoldenFile files)
    {
        try
        {
            return (files.ReadVerified(), null);
        }
        catch (InputException error)
        {
            // Approving is also how a damaged golden is mended.
            return (null, error.Message);
        }
    }
}
