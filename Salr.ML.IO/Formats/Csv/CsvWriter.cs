using System.Collections.Concurrent;
using Microsoft.ML;

namespace Salr.ML.IO.Formats.Csv;

/// <summary>
/// Writes delimited text. Each cursor spells its rows on a thread of its own, and the pieces are joined in order.
/// </summary>
internal static class CsvWriter
{
    private const int PieceBytes = 1 << 19;

    /// <summary>Enough for a thread to finish a block while the one before it is written. More only costs memory.</summary>
    private const int PiecesAhead = 8;

    public static void Write(DataViewRowCursor[] cursors, Stream stream, byte separator, CancellationToken cancellation)
    {
        stream.Write(CsvRowFormatter.Header(cursors[0].Schema, separator).Span);
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(cancellation);
        var spare = new ConcurrentBag<Utf8Buffer>();
        CsvRowFormatter[] formatters = [.. cursors.Select(cursor => new CsvRowFormatter(cursor, separator))];
        Lane[] lanes = [.. cursors.Zip(formatters, (cursor, formatter) => new Lane(cursor, formatter, spare, stop.Token))];
        try
        {
            var waiting = new PriorityQueue<(Lane Lane, Utf8Buffer Text), long>();
            Array.ForEach(lanes, Advance);
            while (waiting.TryDequeue(out (Lane Lane, Utf8Buffer Text) next, out _))
            {
                stream.Write(next.Text.Span);
                spare.Add(next.Text.Clear());
                Advance(next.Lane);
            }

            void Advance(Lane lane)
            {
                if (lane.Take() is { } piece)
                {
                    waiting.Enqueue((lane, piece.Text), piece.Batch);
                }
            }
        }
        finally
        {
            stop.Cancel();
            Array.ForEach(lanes, lane => lane.Dispose());
        }
    }

    private sealed record Piece(long Batch, Utf8Buffer Text);

    private sealed class Lane : IDisposable
    {
        private readonly BlockingCollection<Piece> _pieces = new(PiecesAhead);
        private readonly CancellationToken _stop;
        private readonly Task _work;

        public Lane(DataViewRowCursor cursor, CsvRowFormatter formatter, ConcurrentBag<Utf8Buffer> spare, CancellationToken stop)
        {
            _stop = stop;
            _work = Task.Factory.StartNew(
                () =>
                    Fill(cursor, formatter, spare),
                    CancellationToken.None,
                    TaskCreationOptions.LongRunning,
                    TaskScheduler.Default);
        }

        /// <summary>The next piece, or null at the end. Throws what the lane's thread threw.</summary>
        public Piece? Take()
        {
            if (!_pieces.TryTake(out Piece? piece, Timeout.Infinite, _stop))
            {
                _work.GetAwaiter().GetResult();
            }

            return piece;
        }

        public void Dispose()
        {
            _work.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing).GetAwaiter().GetResult();
            _pieces.Dispose();
        }

        private void Fill(DataViewRowCursor cursor, CsvRowFormatter formatter, ConcurrentBag<Utf8Buffer> spare)
        {
            try
            {
                for (bool hasRow = cursor.MoveNext(); hasRow;)
                {
                    var piece = new Piece(cursor.Batch, spare.TryTake(out Utf8Buffer? text) ? text : new Utf8Buffer());
                    while (hasRow && cursor.Batch == piece.Batch && piece.Text.Length < PieceBytes)
                    {
                        formatter.AppendRow(piece.Text);
                        hasRow = cursor.MoveNext();
                    }

                    _pieces.Add(piece, _stop);
                }
            }
            finally
            {
                _pieces.CompleteAdding();
            }
        }
    }
}
