using Salr.ML.IO.Tables;
using Salr.ML.IO.Tables.Samples;
using Salr.ML.IO.Workflows;

namespace Salr.ML.Screens.Inputs;

/// <summary>
/// A shard's features, parsed afresh in each pass and never held. It claims one block, so that it gets one cursor, which
/// reads it in order and so can number its rows from <paramref name="firstRow"/>.
/// </summary>
internal sealed class FeatureStream(FitSetup setup, Strata strata, long firstRow, Action<double> onBlock)
    : FeatureFile(setup.Preparation.Prepared, setup.Candidates, setup.Table.Choice.Weight, strata)
{
    private readonly Strata _strata = strata;

    public override long? RowCount => null;

    public override int BlockCount => 1;

    public override NumberBlock OpenNumbers()
    {
        TableView source = setup.Preparation.Prepared;
        TableCursor cursor = source.Open(source.Schema, 1, onBlock)[0];
        return new Reader(this, cursor, _strata.Follow(cursor), firstRow);
    }

    public override void Dispose()
    {
    }

    private sealed class Reader(FeatureStream file, TableCursor cursor, Func<int> stratum, long firstRow) : NumberBlock(
        file.Width)
    {
        private long _firstId = firstRow;
        private bool _hasEnded;

        public override bool Load(int block)
        {
            _firstId += Rows;
            Values = Values.Length == 0 ? new double[file.BlockValues] : Values;
            int capacity = Values.Length / Width;
            for (Rows = 0; Rows < capacity && !_hasEnded && cursor.MoveNext();)
            {
                Rows += file.ReadRows(cursor, stratum, Values.AsSpan(Rows * Width));
            }

            _hasEnded = Rows < capacity;
            return Rows > 0;
        }

        public override long FirstId(int block) => _firstId;

        public override void Dispose()
        {
            cursor.Dispose();
            base.Dispose();
        }
    }
}
