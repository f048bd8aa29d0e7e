using Mono.Cecil;
using Mono.Cecil.Cil;
using Mono.Cecil.Rocks;

namespace Ccc.Mutation;

/// <summary>Makes the C# lines of each mutant set a flag when they run, to learn which tests reach them.</summary>
internal static class Probes
{
    /// <summary>The class of flags that is added to each assembly. A flag's name is its mutant's index.</summary>
    public const string ClassName = "MutationProbes";

    /// <summary>Rewrites the project's assembly, and returns the mutants that got a flag.</summary>
    public static List<int> Add(Project project, IReadOnlyList<Mutant> mutants)
    {
        using var resolver = new DefaultAssemblyResolver();
        resolver.AddSearchDirectory(Workspace.TestFolder);
        using var module = ModuleDefinition.ReadModule(
            project.Output, new ReaderParameters { ReadSymbols = true, InMemory = true, AssemblyResolver = resolver });
        var statements = (
            from method in module.GetTypes().SelectMany(type => type.Methods)
            where method.HasBody
            from point in method.DebugInformation.GetSequencePointMapping()
            where !point.Value.IsHidden
            let path = Path.GetRelativePath(".", point.Value.Document.Url)
            let height = point.Value.EndLine - point.Value.StartLine + 1
            from line in Enumerable.Range(point.Value.StartLine, height)
            select (Place: new Place(path, line), Method: method, Start: point.Key, Height: height))
            .ToLookup(each => each.Place);

        var flags = new TypeDefinition("", ClassName, TypeAttributes.NotPublic, module.TypeSystem.Object);
        module.Types.Add(flags);
        var probed = new List<int>();
        foreach (var (index, mutant) in mutants.Index())
        {
            // The innermost statement, such as one arm of a switch.
            var found = mutant.Places.Select(place => statements[place])
                .SelectMany(around => around.Where(each => each.Height == around.Min(other => other.Height))).ToList();

            // A table is filled once, by whichever test comes first, so a flag there would mislead.
            if (found.Count > 0 && !found.Exists(each => each.Method.Name == ".cctor"))
            {
                var flag = new FieldDefinition(
                    $"{index}", FieldAttributes.Public | FieldAttributes.Static, module.TypeSystem.Boolean);
                flags.Fields.Add(flag);
                found.ForEach(each => SetBefore(each.Start, flag, each.Method.Body));
                probed.Add(index);
            }
        }

        module.Write(project.Output);

        // It fits neither this assembly nor any mutant's.
        File.Delete(Path.ChangeExtension(project.Output, "pdb"));
        return probed;
    }

    /// <summary>The old instruction becomes the first of the new ones, so that branches to it lead to them.</summary>
    private static void SetBefore(Instruction start, FieldDefinition flag, MethodBody body)
    {
        body.SimplifyMacros();
        var moved = Instruction.Create(OpCodes.Nop);
        (moved.OpCode, moved.Operand) = (start.OpCode, start.Operand);
        (start.OpCode, start.Operand) = (OpCodes.Ldc_I4_1, null);
        var next = body.Instructions.IndexOf(start) + 1;
        body.Instructions.Insert(next, moved);
        body.Instructions.Insert(next, Instruction.Create(OpCodes.Stsfld, flag));
    }
}
