namespace Salr.ML.Plots.Explorer.Embedding;

/// <summary>Finds points' nearest neighbours.</summary>
internal static class Neighbours
{
    private const int PointsPerCell = 160;

    /// <summary>How many cells a point's neighbours are sought in. Time grows in proportion, and the map hardly gains.</summary>
    private const int CellsSearched = 14;

    private const int PointsPerPiece = 512;

    /// <summary>
    /// Nearly the nearest, for every point: k-means divides the points into cells, and only the nearest cells are searched.
    /// </summary>
    public static int[][] Approximate(PointSet points, int count, Workers workers)
    {
        float[][] places = workers.Map(points.Count, points.Point);
        int cells = (points.Count + PointsPerCell - 1) / PointsPerCell;
        PointSet starts = points.Subset([.. Enumerable.Range(0, cells).Select(cell => cell * PointsPerCell)]);
        int[][] members = Assign(places, Centers(points, Assign(places, starts, workers)), workers);
        PointSet centers = Centers(points, members);
        PointSet[] contents = workers.Map(members.Length, cell => points.Subset(members[cell]));
        var neighbours = new int[points.Count][];

        // The points of one cell search much the same cells, which then stay in the processor's cache.
        workers.For(members.Length, own =>
        {
            var near = new NearestList(CellsSearched);
            var nearest = new NearestList(count);
            foreach (int point in members[own])
            {
                near.Clear();
                near.Offer(places[point], centers);
                nearest.Clear();
                foreach (int cell in near.Indices)
                {
                    nearest.Offer(places[point], contents[cell], members[cell], except: point);
                }

                neighbours[point] = [.. nearest.Indices];
            }
        });
        return neighbours;
    }

    /// <summary>The very nearest, for some of the points.</summary>
    public static int[][] Exact(PointSet points, int[] asked, int count, Workers workers)
    {
        // A block at a time, so that each is read from memory once for many points.
        int[][] blocks = [.. Enumerable.Range(0, points.Count).Chunk(PointsPerPiece)];
        PointSet[] contents = Array.ConvertAll(blocks, points.Subset);
        int[][] pieces = [.. asked.Chunk(PointsPerCell / 4)];
        return [.. workers.Map(pieces.Length, piece =>
        {
            float[][] places = Array.ConvertAll(pieces[piece], points.Point);
            NearestList[] lists = Array.ConvertAll(places, _ => new NearestList(count));
            for (int block = 0; block < blocks.Length; block++)
            {
                for (int i = 0; i < lists.Length; i++)
                {
                    lists[i].Offer(places[i], contents[block], blocks[block], except: pieces[piece][i]);
                }
            }

            return lists;
        }).SelectMany(lists => lists).Select(list => list.Indices.ToArray())];
    }

    /// <summary>The points nearest to each centre. A centre that is nearest to none is dropped.</summary>
    private static int[][] Assign(float[][] places, PointSet centers, Workers workers)
    {
        var cells = new int[places.Length];
        workers.For((places.Length + PointsPerPiece - 1) / PointsPerPiece, piece =>
        {
            var nearest = new NearestList(1);
            for (int point = piece * PointsPerPiece; point < Math.Min(places.Length, (piece + 1) * PointsPerPiece); point++)
            {
                nearest.Clear();
                nearest.Offer(places[point], centers);
                cells[point] = nearest.Indices[0];
            }
        });
        return Array.FindAll(PointSet.Members(cells, centers.Count), members => members.Length > 0);
    }

    private static PointSet Centers(PointSet points, int[][] members)
    {
        var centers = new PointSet(points.Dimensions, members.Length);
        foreach ((float[] coordinates, float[] means) in points.Axes.Zip(centers.Axes))
        {
            for (int cell = 0; cell < members.Length; cell++)
            {
                foreach (int point in members[cell])
                {
                    means[cell] += coordinates[point];
                }

                means[cell] /= members[cell].Length;
            }
        }

        return centers;
    }
}
