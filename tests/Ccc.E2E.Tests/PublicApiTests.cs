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
    public Task The_public_API_is_the_approved_one(string assembly)
    {
        var options = new ApiGeneratorOptions { IncludeAssemblyAttributes = false };
        var api = Assembly.Load(assembly).GeneratePublicApi(options);

        return Verifier.Verify(api).UseDirectory("PublicApi").UseFileName(assembly).DisableDiff();
    }

    [Theory]
    [InlineData("Ccc.Emulator")]
    [InlineData("Ccc.Terminal")]
    [InlineData("Ccc.Disk")]
    public void What_ships_inside_the_package_has_no_public_type(string assembly) =>
        Assembly.Load(assembly).GetExportedTypes().Should().BeEmpty();
}
