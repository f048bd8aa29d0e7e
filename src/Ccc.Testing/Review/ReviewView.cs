using Ccc.Testing.Reports;

namespace Ccc.Testing.Review;

/// <summary>The text of a review: a list of its changes, and then each in turn.</summary>
internal sealed class ReviewView(List<ChangeGroup> groups)
{
    private const int LongestList = 40;
    private const int LongestName = 44;

    public List<ChangeGroup> Groups => groups;

    /// <summary>A line for each change, and an empty one. There is no list of only one.</summary>
    public IEnumerable<Line> Overview()
    {
        var goldens = groups.SelectMany(group => group.Goldens).Distinct().Count();
        var title = new Line($"{groups.Count} changes in {goldens} goldens:", Tone.Heading);
        return groups.Count == 1 ? [] : [title, .. List([.. Enumerable.Range(0, groups.Count)]), new Line("")];
    }

    /// <summary>A line for each of these groups.</summary>
    public IEnumerable<Line> List(List<int> indexes)
    {
        var listed = indexes.Take(LongestList).ToList();
        var column = Math.Min(LongestName, listed.Max(index => groups[index].Name.Length));
        var rest = indexes.Count - listed.Count;
        Line[] note = rest > 0 ? [new Line($"     … and {rest} more", Tone.Notice)] : [];
        return listed
            .Select(index => new Line(
                new Span($"{index + 1,3}  ", Tone.Faint),
                new Span(groups[index].Name.PadRight(column), groups[index].StandsOut ? Tone.Notice : Tone.Plain),
                new Span($"  {groups[index].Gist}")))
            .Concat(note);
    }

    /// <param name="index">Which group.</param>
    /// <param name="width">The columns that there are for screens.</param>
    /// <param name="howToSeeRepeats">Null to show every place of a shared change.</param>
    public IEnumerable<Line> Change(int index, int width, string? howToSeeRepeats)
    {
        var group = groups[index];
        var name = new Span($"[{index + 1}/{groups.Count}] {group.Name}  ", Tone.Heading);
        Line[] note = howToSeeRepeats is not null && group.CountRepeats() is > 0 and var repeats
            ? [new Line($"… and the same in {repeats} more places. {howToSeeRepeats}", Tone.Faint)]
            : [];
        var lines = group.Lines(width, everywhere: howToSeeRepeats is null);
        return lines.Prepend(new Line(name, group.Description())).Concat(note);
    }

    /// <summary>The whole review, for a reader who is asked nothing.</summary>
    public IEnumerable<Line> Everything(int width) => Overview().Concat(groups.SelectMany((group, index) =>
    {
        var names = group.IsShared ? group.Goldens.Select(golden => golden.Files.ScriptPath) : [];
        return Change(index, width, "Review one of these alone to see all of it:")
            .Concat(names.Select(name => new Line($"  {name}", Tone.Faint)))
            .Append(new Line(""));
    }));
}
