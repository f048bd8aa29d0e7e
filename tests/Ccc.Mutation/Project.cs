using System.Reflection;
using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.Diagnostics;
using Microsoft.CodeAnalysis.Emit;
using Microsoft.CodeAnalysis.Text;

namespace Ccc.Mutation;

/// <summary>A C# project, compiled in this process. That takes a second or two, where MSBuild takes ten.</summary>
internal sealed class Project
{
    private readonly CSharpCommandLineArguments _arguments;
    private readonly Lazy<CSharpCompilation> _original;
    private readonly Lazy<byte[]> _surface;
    private GeneratorDriver _generators;

    public Project(string folder)
    {
        Folder = folder;
        _arguments = CSharpCommandLineParser.Default.Parse(["@obj/csc.rsp"], Path.GetFullPath(folder), null);
        _generators = CSharpGeneratorDriver.Create(
            _arguments.AnalyzerReferences
                .Where(each => each.FilePath.Contains("RegularExpressions") || each.FilePath.Contains("LibraryImport"))
                .SelectMany(each => new AnalyzerFileReference(each.FilePath, new Loader()).GetGenerators("C#")),
            parseOptions: _arguments.ParseOptions);

        // Read now, before any mutant is planted.
        var trees = _arguments.SourceFiles.Select(file => Parse(file.Path)).ToList();
        _original = new(() => CSharpCompilation.Create(
            _arguments.CompilationName,
            trees,
            _arguments.MetadataReferences.Select(each => MetadataReference.CreateFromFile(each.Reference)),
            _arguments.CompilationOptions.WithConcurrentBuild(false)));
        _surface = new(() => SurfaceOf(Generate(_original.Value)));
        Original = File.ReadAllBytes(Output);
    }

    public string Folder { get; }

    /// <summary>The assembly that the tests load.</summary>
    public string Output => Path.Combine(Workspace.TestFolder, _arguments.OutputFileName!);

    public byte[] Original { get; }

    /// <summary>Writes <see cref="Output"/>, unless the source has errors.</summary>
    /// <param name="changed">The files of the checkout that differ from the original.</param>
    /// <param name="reshaped">The projects whose signatures or constants have changed. It may add itself.</param>
    public bool Compile(IEnumerable<string> changed, List<Project> reshaped)
    {
        var compilation = _original.Value;
        foreach (var path in changed.Where(path => path.StartsWith(Folder + "/", StringComparison.Ordinal)
            && path.EndsWith(".cs", StringComparison.Ordinal)).Select(Path.GetFullPath))
        {
            var old = compilation.SyntaxTrees.FirstOrDefault(tree => tree.FilePath == path);
            compilation = old is null ? compilation.AddSyntaxTrees(Parse(path))
                : compilation.ReplaceSyntaxTree(old, Parse(path));
        }

        foreach (var output in reshaped.Select(project => project.Output))
        {
            var name = Path.GetFileName(output);
            if (compilation.References.FirstOrDefault(each => Path.GetFileName(each.Display) == name) is { } old)
            {
                compilation = compilation.ReplaceReference(old, MetadataReference.CreateFromFile(output));
            }
        }

        var whole = Generate(compilation);
        using var image = new MemoryStream();
        if (!whole.Emit(image, manifestResources: _arguments.ManifestResources).Success)
        {
            return false;
        }

        File.WriteAllBytes(Output, image.ToArray());
        if (!SurfaceOf(whole).SequenceEqual(_surface.Value))
        {
            reshaped.Add(this);
        }

        return true;
    }

    /// <summary>Its reference assembly, which has its signatures, constants and default arguments.</summary>
    private static byte[] SurfaceOf(Compilation compilation)
    {
        using var image = new MemoryStream();
        compilation.Emit(image, options: new EmitOptions(metadataOnly: true, includePrivateMembers: false));
        return image.ToArray();
    }

    private Compilation Generate(Compilation compilation)
    {
        _generators = _generators.RunGeneratorsAndUpdateCompilation(compilation, out var whole, out _);
        return whole;
    }

    private SyntaxTree Parse(string path) => CSharpSyntaxTree.ParseText(
        SourceText.From(File.ReadAllText(path), System.Text.Encoding.UTF8), _arguments.ParseOptions, path);

    private sealed class Loader : IAnalyzerAssemblyLoader
    {
        // LoadFrom finds what lies beside an assembly by itself.
        public void AddDependencyLocation(string fullPath)
        {
        }

        public Assembly LoadFromPath(string fullPath) => Assembly.LoadFrom(fullPath);
    }
}
