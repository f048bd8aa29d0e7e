using System.Reflection;
using PublicApiGenerator;

namespace Ccc.E2E.Tests;

/// <summary>
/// Whatever is public must be kept. To change it on purpose, rename the received file in PublicApi to the verified one.
/// </summary>
public class PublicApiTests
{
    [Theory]
    [InlineData("Ccc.Testing")]
    [InlineData("Ccc.Testing.Xunit")]
    public Task The_public_API_is_the_approved_one(string assembly) =>
        Verifier.Verify(ApiOf(assembly)).UseDirectory("PublicApi").UseFileName(assembly).DisableDiff();

    [Theory]
    [InlineData("Ccc.Testing")]
    [InlineData("Ccc.Testing.Xunit")]
    public void All_of_the_released_API_is_still_there(string assembly)
    {
        var released = File.ReadAllText(Repository.PathOf("tests", "released", "0.1.0", "api", $"{assembly}.txt"));

        Declarations(released).Should().NotBeEmpty().And.BeSubsetOf(Declarations(ApiOf(assembly)));
    }

    [Theory]
    [InlineData("Ccc.Emulator")]
    [InlineData("Ccc.Terminal")]
    [InlineData("Ccc.Disk")]
    [InlineData("Ccc.Hosting")]
    public void What_ships_inside_the_package_has_no_public_type(string assembly) =>
        Assembly.Load(assembly).GetExportedTypes().Should().BeEmpty();

    private static string ApiOf(string assembly) =>
        Assembly.Load(assembly).GeneratePublicApi(new ApiGeneratorOptions { IncludeAssemblyAttributes = false });

    // Each line, after those that enclose it. A type that had no members may gain some.
    private static IEnumerable<string> Declarations(string api)
    {
        var path = new List<string>();
        foreach (var line in api.ReplaceLineEndings("\n").Split('\n').Where(line => line.Trim(' ', '{', '}') != ""))
        {
            path = [.. path.Take((line.Length - line.TrimStart().Length) / 4), line.Replace(" { }", "").Trim()];
            yield return string.Join(" / ", path);
        }
    }
}
