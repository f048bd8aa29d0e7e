namespace Ccc.Tests.Support;

/// <summary>Finds files in the checkout that the tests were built from.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string PathOf(params string[] parts) => Path.GetFullPath(Path.Combine([Root, .. parts]));

    private static string FindRoot()
    {
        for (var folder = new DirectoryInfo(AppContext.BaseDirectory); folder is not null; folder = folder.Parent)
        {
            if (File.Exists(Path.Combine(folder.FullName, "Ccc.sln")))
            {
                return folder.FullName;
            }
        }

        throw new InvalidOperationException($"No Ccc.sln above {AppContext.BaseDirectory}.");
    }
}
