using Ccc.Testing.Reports;

namespace Ccc.Testing.Review;

/// <summary>One decision of a review: the edits that are made in all of these goldens, and in no other.</summary>
internal sealed class ChangeGroup(IReadOnlyList<PendingGolden> goldens)
{
    /// <summary>A shared change is shown in this many places, or in more if it takes more to show each edit.</summary>
    private const int Examples = 3;

    private readonly List<Place> _places = [];

    public IReadOnlyList<PendingGolden> Goldens => goldens;

    public bool IsShared => goldens.Count > 1;

    /// <summary>Its goldens have a change that more goldens share, which this one could be lost behind.</summary>
    public bool StandsOut { get; set; }

    public string Name => IsShared ? $"{goldens.Count} goldens" : goldens[0].Files.ScriptPath;

    /// <summary>The first edit, and how many others there are.</summary>
    public string Gist
    {
        get
        {
            var edits = _places.SelectMany(place => place.Edits).Distinct().ToList();
            var others = edits.Count > 1 ? $", and {edits.Count - 1} more" : "";
            return goldens[0].Remark ?? $"{edits[0]}{others}";
        }
    }

    /// <summary>Places come in the order of the goldens, and of the changes in each.</summary>
    public void Add(PendingGolden golden, Change change, IReadOnlyList<Edit> edits) =>
        _places.Add(new Place(golden, change, edits));

    /// <summary>The heading's words after <see cref="Name"/>.</summary>
    public Span Description() =>
        IsShared ? new Span($"the same change in {_places.Count} places", StandsOut ? Tone.Notice : Tone.Faint)
        : StandsOut ? new Span("also changed in a way of its own", Tone.Notice)
        : new Span(goldens[0].Remark ?? "changed", Tone.Faint);

    /// <summary>How many places only repeat what <see cref="Lines"/> shows of a shared change.</summary>
    public int CountRepeats() => _places.Count - Sample().Count;

    /// <summary>Shows every edit at least once.</summary>
    /// <param name="width">The columns that there are for screens.</param>
    /// <param name="everywhere">Also shows the places that only repeat an edit.</param>
    public IEnumerable<Line> Lines(int width, bool everywhere) =>
        (everywhere ? _places : Sample()).GroupBy(place => place.Golden, place => place.Change).SelectMany(changes =>
        {
            var golden = changes.Key;
            Line[] title = IsShared ? [new Line($"in {golden.Files.ScriptPath}", Tone.Heading)] : [];
            var diff = golden.Comparison.Lines(changes, width, golden.Notes.Steps);
            return title.Concat(golden.Notes.Comment).Concat(diff);
        });

    private List<Place> Sample()
    {
        if (!IsShared)
        {
            return _places;
        }

        var sample = new List<Place>();
        var shown = new HashSet<Edit>();
        foreach (var place in _places)
        {
            var addsVariety = sample.Count < Examples && !sample.Exists(other =>
                other.Golden == place.Golden || other.Change.New.SequenceEqual(place.Change.New));
            if (addsVariety || !shown.IsSupersetOf(place.Edits))
            {
                sample.Add(place);
                shown.UnionWith(place.Edits);
            }
        }

        return sample;
    }

    private sealed record Place(PendingGolden Golden, Change Change, IReadOnlyList<Edit> Edits);
}
