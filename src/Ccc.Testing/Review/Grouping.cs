using Ccc.Testing.Goldens;
using Ccc.Testing.Reports;
using Ccc.Testing.Suites;

namespace Ccc.Testing.Review;

/// <summary>
/// Sorts the changes of many goldens into few decisions. Edits that are made in the same goldens form one group, so
/// each golden has at most one group of its own. Every change of every golden is in some group.
/// </summary>
internal static class Grouping
{
    /// <summary>A report groups no more than this many characters of changes, however many tests fail.</summary>
    private const int ReportCharacters = 8 << 20;

    /// <summary>The most widely shared comes first.</summary>
    public static List<ChangeGroup> Of(IReadOnlyList<PendingGolden> goldens)
    {
        var places = Places(goldens);
        var sharers = Sharers(places.Where(place => goldens[place.Golden].Remark is null));
        var groups = new Dictionary<string, ChangeGroup>();

        // A line that must be read anyway is read whole, so a word that it shares by chance makes no further group.
        var own = places.Select(place => OwnEdits(place, goldens[place.Golden], sharers)).ToList();
        sharers = Sharers(places.Where((_, index) => own[index].Length == 0));
        var names = sharers.ToDictionary(pair => pair.Key, pair => string.Join(' ', pair.Value));
        foreach (var (place, ownEdits) in places.Zip(own))
        {
            var golden = goldens[place.Golden];
            if (ownEdits.Length > 0)
            {
                GroupOf($"{place.Golden}", [place.Golden]).Add(golden, place.Change, ownEdits);
                continue;
            }

            foreach (var edits in place.Edits.GroupBy(edit => names[edit]))
            {
                GroupOf(edits.Key, sharers[edits.First()]).Add(golden, place.Change, [.. edits]);
            }
        }

        foreach (var (index, _) in goldens.Index().Where(golden => golden.Item.Comparison.Changes.Count == 0))
        {
            GroupOf($"{index}", [index]);
        }

        var ordered = groups.Values.OrderByDescending(group => group.Goldens.Count).ToList();
        var seen = new HashSet<PendingGolden>();
        foreach (var group in ordered)
        {
            group.StandsOut = seen.Overlaps(group.Goldens);
            seen.UnionWith(group.Goldens);
        }

        return ordered;

        ChangeGroup GroupOf(string name, List<int> members) => groups.TryGetValue(name, out var group)
            ? group
            : groups[name] = new ChangeGroup(members.ConvertAll(index => goldens[index]));
    }

    /// <summary>The changes that a suite has left, without goldens that are too large or unreadable.</summary>
    public static List<ChangeGroup> Of(IEnumerable<TestResult> results)
    {
        var goldens = new List<PendingGolden>();
        long room = ReportCharacters;
        foreach (var result in results.Where(result => result.Approve is not null))
        {
            if (TryOpen(GoldenFile.Beside(result.Name)) is { Comparison.Size: var size } golden && size <= room)
            {
                goldens.Add(golden);
                room -= size;
            }
        }

        return Of(goldens);
    }

    private static PendingGolden? TryOpen(GoldenFile files)
    {
        try
        {
            return PendingGolden.Open(files, _ => null);
        }
        catch (InputException)
        {
            return null;
        }
    }

    private static List<Place> Places(IReadOnlyList<PendingGolden> goldens)
    {
        var changes = goldens
            .SelectMany((golden, index) => golden.Comparison.Changes.Select(change =>
                (Golden: index, Change: change, Edits: Edit.In(change).ToList())))
            .ToList();
        var known = changes.SelectMany(change => change.Edits).Select(found => found.Edit).ToHashSet();
        return changes.ConvertAll(each => new Place(each.Golden, each.Change, [.. each.Edits.Select(Simplest)]));

        Edit Simplest((Edit Edit, string Next) found) =>
            found.Edit.AsSuffix(found.Next) is { } suffix && known.Contains(suffix) ? suffix : found.Edit;
    }

    // A new or damaged golden shares nothing.
    private static Edit[] OwnEdits(Place place, PendingGolden golden, Dictionary<Edit, List<int>> sharers) =>
        Array.FindAll(place.Edits, edit => golden.Remark is not null || sharers[edit].Count == 1);

    // For each edit, the goldens that it is made in, in order.
    private static Dictionary<Edit, List<int>> Sharers(IEnumerable<Place> places) => places
        .SelectMany(place => place.Edits, (place, edit) => (place.Golden, Edit: edit))
        .GroupBy(pair => pair.Edit, pair => pair.Golden)
        .ToDictionary(group => group.Key, group => group.Distinct().ToList());

    private sealed record Place(int Golden, Change Change, Edit[] Edits);
}
