namespace Salr.ML.Scoring;

/// <summary>The Hungarian method, by shortest augmenting paths.</summary>
internal sealed class Assignment
{
    private readonly double[][] _gains;
    private readonly int _columns;
    private readonly double[] _rowPrices;
    private readonly double[] _columnPrices;
    private readonly int[] _owners;

    private Assignment(double[][] gains)
    {
        _gains = gains;
        _columns = Math.Max(gains.Length, gains[0].Length);
        _rowPrices = new double[gains.Length];

        // One spare column is where each row waits before it is placed.
        _columnPrices = new double[_columns + 1];
        _owners = [.. Enumerable.Repeat(-1, _columns + 1)];
    }

    /// <summary>Each row's column in the one-to-one matching of highest total gain, or -1 where the columns run out.</summary>
    public static int[] Best(double[][] gains)
    {
        var assignment = new Assignment(gains);
        for (int row = 0; row < gains.Length; row++)
        {
            assignment.Place(row);
        }

        return [.. Enumerable.Range(0, gains.Length).Select(row => Array.IndexOf(assignment._owners, row, 0, gains[0].Length))];
    }

    private void Place(int row)
    {
        double[] slacks = [.. Enumerable.Repeat(double.PositiveInfinity, _columns + 1)];
        var previous = new int[_columns + 1];
        var visited = new bool[_columns + 1];
        int column = _columns;
        _owners[column] = row;
        while (_owners[column] >= 0)
        {
            visited[column] = true;
            column = Advance(column, slacks, previous, visited);
        }

        for (; column != _columns; column = previous[column])
        {
            _owners[column] = _owners[previous[column]];
        }
    }

    /// <summary>Moves the prices until one more column comes within reach, and gives that column.</summary>
    private int Advance(int from, double[] slacks, int[] previous, bool[] visited)
    {
        int row = _owners[from];
        int next = -1;
        foreach (int column in Enumerable.Range(0, _columns).Where(column => !visited[column]))
        {
            double slack = -_gains[row].ElementAtOrDefault(column) - _rowPrices[row] - _columnPrices[column];
            if (slack < slacks[column])
            {
                slacks[column] = slack;
                previous[column] = from;
            }

            next = next < 0 || slacks[column] < slacks[next] ? column : next;
        }

        double step = slacks[next];
        for (int column = 0; column <= _columns; column++)
        {
            if (visited[column])
            {
                _rowPrices[_owners[column]] += step;
                _columnPrices[column] -= step;
            }
            else
            {
                slacks[column] -= step;
            }
        }

        return next;
    }
}
