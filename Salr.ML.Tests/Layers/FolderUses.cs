using Microsoft.CodeAnalysis;
using Microsoft.CodeAnalysis.CSharp;
using Microsoft.CodeAnalysis.CSharp.Syntax;

namespace Salr.ML.Tests.Layers;

/// <summary>
/// Which of a library's folders use which, as the compiler sees it. Namespaces cannot tell, since a public type keeps its
/// own wherever its file lies, and neither can the built assembly, in which constants leave no trace.
/// </summary>
internal static class FolderUses
{
    private const string ImplicitUsings = """
        global using System;
        global using System.Collections.Generic;
        global using System.IO;
        global using System.Linq;
        global using System.Threading;
        global using System.Threading.Tasks;
        """;

    /// <summary>The source files of a project of this checkout, by their paths within it.</summary>
    public static Dictionary<string, string> Sources(string library)
    {
        var checkout = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(Path.Combine(checkout.FullName, "Salr.ML.sln")))
        {
            checkout = checkout.Parent;
        }

        string project = Path.Combine(checkout.FullName, library);
        return Directory.EnumerateFiles(project, "*.cs", SearchOption.AllDirectories)
            .Select(path => Path.GetRelativePath(project, path).Replace('\\', '/'))
            .Where(path => path.Split('/')[0] is not ("bin" or "obj"))
            .ToDictionary(path => path, path => File.ReadAllText(Path.Combine(project, path)));
    }

    /// <summary>Each place where a file names a type, or an extension method, of a file that it may not use.</summary>
    public static string[] Faults(string library, Dictionary<string, string> sources, Func<string, string, bool> mayUse)
    {
        SyntaxTree[] trees = [.. sources.Select(file => CSharpSyntaxTree.ParseText(file.Value, path: file.Key))];
        var compilation =
            CSharpCompilation.Create(library, [.. trees, CSharpSyntaxTree.ParseText(ImplicitUsings)], References(library));
        ILookup<string, string> declaredIn = trees
            .SelectMany(tree => tree.GetRoot().DescendantNodes())
            .Where(node => DeclaredName(node) is not null)
            .ToLookup(DeclaredName, node => node.SyntaxTree.FilePath);
        return [.. trees.SelectMany(FaultsOf).Distinct().Order()];

        // Binding is slow, so only a name that could be a fault is bound.
        IEnumerable<string> FaultsOf(SyntaxTree tree) =>
            from name in tree.GetRoot().DescendantNodes().OfType<SimpleNameSyntax>()
            where declaredIn[name.Identifier.Text].Any(path => !mayUse(tree.FilePath, path))
            let symbol = compilation.GetSemanticModel(tree).GetSymbolInfo(name).Symbol
            where symbol is not (null or INamespaceSymbol)
            from used in symbol.Locations.Select(place => place.SourceTree?.FilePath)
            where used is not null && !mayUse(tree.FilePath, used)
            select $"{tree.FilePath} uses {name.Identifier.Text} of {used}";
    }

    private static string DeclaredName(SyntaxNode node) => node switch
    {
        BaseTypeDeclarationSyntax type => type.Identifier.Text,
        DelegateDeclarationSyntax type => type.Identifier.Text,
        MethodDeclarationSyntax { ParameterList.Parameters: [var first, ..] } method
            when first.Modifiers.Any(SyntaxKind.ThisKeyword) => method.Identifier.Text,
        _ => null,
    };

    private static IEnumerable<MetadataReference> References(string library) =>
        ((string)AppContext.GetData("TRUSTED_PLATFORM_ASSEMBLIES")).Split(Path.PathSeparator)
            .Where(path => Path.GetFileNameWithoutExtension(path) != library)
            .Select(path => MetadataReference.CreateFromFile(path));
}
