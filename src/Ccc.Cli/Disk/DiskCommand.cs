using System.CommandLine;

namespace Ccc.Cli.Disk;

/// <summary><c>ccc disk</c>: the command lines of the five things that it does.</summary>
internal static class DiskCommand
{
    public static Command Create(Host host) =>
        new("disk", "Make, list, change and check disk images")
        {
            New(), List(host), Get(host), Put(host), Check(host),
        };

    private static Argument<string> Image() => new("image") { Description = "An ext2 or ext3 image" };

    private static Argument<string?> Optional(string name, string description) =>
        new(name) { Description = description, Arity = ArgumentArity.ZeroOrOne };

    private static Command New()
    {
        var image = Image();
        var size = new Option<string>("--size") { Description = "From 8 to 4096 [default: 16]", HelpName = "MB" };
        var from = new Option<string>("--from") { Description = "Lay this tree over the root", HelpName = "DIR" };
        var empty = new Option<bool>("--empty") { Description = "Leave out the bundled system" };
        var force = new Option<bool>("--force") { Description = "Replace the file if it exists" };
        var command = new Command("create", "Make an image of the bundled system") { image, size, from, empty, force };
        command.SetAction(parsed => new ImageFile(parsed.GetRequiredValue(image))
            .Create(parsed.GetValue(size), parsed.GetValue(from), parsed.GetValue(empty), parsed.GetValue(force)));
        return command;
    }

    private static Command List(Host host)
    {
        var image = Image();
        var path = Optional("path", "A path in the image [default: /]");
        var details = new Option<bool>("--long", "-l") { Description = "Show modes, sizes and link targets" };
        var recursive = new Option<bool>("--recursive", "-R") { Description = "List the whole tree" };
        var command = new Command("ls", "List files") { image, path, details, recursive };
        command.SetAction(parsed => new ImageFile(parsed.GetRequiredValue(image))
            .List(parsed.GetValue(path) ?? "/", parsed.GetValue(details), parsed.GetValue(recursive), host));
        return command;
    }

    private static Command Get(Host host)
    {
        var image = Image();
        var path = new Argument<string>("path") { Description = "A file or folder in the image" };
        var destination = Optional("destination", "Where it goes on the host [default: standard output]");
        var command = new Command("get", "Copy a file or folder out") { image, path, destination };
        command.SetAction(parsed => new ImageFile(parsed.GetRequiredValue(image))
            .Get(parsed.GetRequiredValue(path), parsed.GetValue(destination) ?? "-", host));
        return command;
    }

    private static Command Put(Host host)
    {
        var image = Image();
        var source = new Argument<string>("source") { Description = "A file or folder on the host, or /dev/stdin" };
        var path = Optional("path", "Where it goes in the image [default: /]");
        var command = new Command("put", "Copy a file or folder in") { image, source, path };
        command.SetAction(parsed => new ImageFile(parsed.GetRequiredValue(image))
            .Put(parsed.GetRequiredValue(source), parsed.GetValue(path) ?? "/", host));
        return command;
    }

    private static Command Check(Host host)
    {
        var image = Image();
        var command = new Command("check", "Look for damage, and change nothing") { image };
        command.SetAction(parsed => new ImageFile(parsed.GetRequiredValue(image)).Check(host));
        return command;
    }
}
