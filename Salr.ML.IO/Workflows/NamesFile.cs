using System.Globalization;
using Salr.ML.IO.Formats;
using Salr.ML.IO.Tables;

namespace Salr.ML.IO.Workflows;

/// <summary>A user's names for nodes of a tree: a table with the columns <c>node</c> and <c>name</c>.</summary>
internal sealed class NamesFile
{
    private readonly string _path;
    private readonly WarningList _warnings;

    /// <summary>The nodes that are listed with no name. They lose any that the model holds.</summary>
    private readonly int[] _blanks;
    private readonly Dictionary<int, string> _names = [];

    /// <summary>
    /// The named nodes' parents, if the file is an edited copy of a tree's. They tell whether it is this tree's.
    /// </summary>
    private readonly Dictionary<int, int> _parents = [];

    private NamesFile(TextTable table, WarningList warnings)
    {
        _path = table.Path;
        _warnings = warnings;
        if (table.Find("node") is not { } node || table.Find("name") is not { } name)
        {
            throw new InvalidDataException($"{_path} needs the columns 'node' and 'name', and has "
                + $"{ColumnNames.List(table.Columns.Select(column => column.Name))}. The file of --tree lists the nodes.");
        }

        int? parent = table.Find("parent");
        foreach (string[] line in table.Lines.Where(line => line[name].Length > 0))
        {
            int id = Add(line[node], Unguarded(line[name]));
            if (parent is not null && Number(line[parent.Value]) is { } above)
            {
                _parents[id] = above;
            }
        }

        _blanks = [.. table.Lines.Select(line => Number(line[node])).OfType<int>().Except(_names.Keys)];
    }

    /// <summary>Reads the file, if one is named.</summary>
    public static NamesFile? Read(string? path, WarningList warnings, CancellationToken cancellation) =>
        path is null ? null : new NamesFile(TextTable.Read(path, warnings, cancellation), warnings);

    /// <exception cref="InvalidDataException">The model's tree lacks a node that is named, or has it elsewhere.</exception>
    public SalrModel ApplyTo(SalrModel model)
    {
        int nodes = model.Tree.Nodes.Count;
        string[] unknown = [.. _names.Where(named => named.Key > nodes).Select(named => $"{named.Key} ('{named.Value}')")];
        string? fault = unknown.Length > 0 ? $"names node {ColumnNames.List(unknown)}, but the tree's nodes are 1 to {nodes}"
            : _parents.Any(node => model.Tree[node.Key].Parent?.Id != node.Value) ? "is of another tree, as its parents differ"
            : null;
        if (fault is not null)
        {
            throw new InvalidDataException(
                $"{_path} {fault}. Numbers hold only for the model, or the very command, that wrote the tree.");
        }

        IEnumerable<int> unnamed = _blanks.Where(node => node <= nodes && model.State.Nodes[node - 1].GivenName is not null);
        Dictionary<int, string> changes = _names.Concat(unnamed.Select(node => KeyValuePair.Create(node, ""))).ToDictionary();
        if (changes.Count == 0)
        {
            _warnings.Add($"--names has no effect: {_path} names no node.");
        }

        return model.WithNames(changes);
    }

    // Our own tables put an apostrophe before text that a spreadsheet would run.
    private static string Unguarded(string name) => name is ['\'', '=' or '+' or '-' or '@', ..] ? name[1..] : name;

    private static int? Number(string cell) =>
        int.TryParse(cell, NumberStyles.Float, CultureInfo.InvariantCulture, out int node) && node >= 1 ? node : null;

    private int Add(string cell, string name)
    {
        if (Number(cell) is not { } node)
        {
            throw new InvalidDataException($"In {_path}, '{name}' is for the node '{cell}', which is not a whole number from 1.");
        }

        if (!_names.TryAdd(node, name) && _names[node] != name)
        {
            throw new InvalidDataException($"{_path} names node {node} twice: '{_names[node]}' and '{name}'.");
        }

        return node;
    }
}
