using Ccc.Emulator;
using Tree = System.Collections.Generic.Dictionary<string, string>;

namespace Ccc.E2E.Tests.Kernel;

/// <summary>
/// Commands that create, append to, rename and delete files in /tmp, each with what it must do to the tree. Every one
/// ends at a prompt, and so is synced before the next begins.
/// </summary>
internal static class Workload
{
    private static readonly string Numbers = string.Concat(Enumerable.Range(1, 2000).Select(number => $"{number}\n"));

    private static readonly Step[] Steps =
    [
        new("mkdir d; echo one > d/a; seq 2000 > big", ("d", "/"), ("d/a", "one\n"), ("big", Numbers)),
        new("echo two >> d/a", ("d/a", "one\ntwo\n")),
        new("mv d e; ln -s e/a l", ("d", null), ("d/a", null), ("e", "/"), ("e/a", "one\ntwo\n"), ("l", "-> e/a")),

        // The new file takes the very blocks that the old one has just given up.
        new("rm big; echo new > next; mv next e/a", ("big", null), ("e/a", "new\n")),
        new("exec 3< e/a; rm e/a", ("e/a", null)),
        new("exec 3<&-; rmdir e", ("e", null)),
    ];

    /// <summary>Runs the workload once, and yields the disk as a power cut after each write would leave it.</summary>
    public static IEnumerable<Cut> Cuts(Medium start)
    {
        var disk = new WatchedDisk(start.Clone());
        var stepOfWrite = new List<(string Command, Tree Before, Tree After)>();
        var tree = new Tree();
        using (var session = Unix.Boot(disk))
        {
            session.Run("cd /tmp");
            foreach (var step in Steps)
            {
                session.Run(step.Command).Should().BeEmpty();
                var after = step.ApplyTo(tree);
                var writes = disk.Writes.Count - stepOfWrite.Count;
                stepOfWrite.AddRange(Enumerable.Repeat((step.Command, tree, after), writes));
                tree = after;
            }
        }

        stepOfWrite.Select(write => write.Command).Distinct().Should().HaveCount(Steps.Length);
        return disk.StatesFrom(start.Clone()).Select((state, index) =>
        {
            var (command, before, after) = stepOfWrite[index];
            var isLast = index + 1 == stepOfWrite.Count || stepOfWrite[index + 1].Command != command;
            var description = $"the power was cut after write {index}, in: {command}";
            return new Cut(state, description, isLast ? after : before, after);
        });
    }

    /// <summary>A disk after a power cut. Its /tmp must hold one of two trees.</summary>
    public sealed record Cut(Medium Disk, string Description, Tree Before, Tree After)
    {
        public void CheckFilesOn(Medium recovered) =>
            Show(Unix.TreeOf(recovered, "/tmp")).Should().BeOneOf([Show(Before), Show(After)], Description);

        private static string Show(Tree tree) =>
            string.Join(", ", tree.Select(file => $"{file.Key}: {file.Value}").Order(StringComparer.Ordinal));
    }

    private sealed record Step(string Command, params (string Path, string? Contents)[] Changes)
    {
        public Tree ApplyTo(Tree before)
        {
            var after = new Tree(before);
            foreach (var (path, contents) in Changes)
            {
                after.Remove(path);
                if (contents is not null)
                {
                    after[path] = contents;
                }
            }

            return after;
        }
    }
}
