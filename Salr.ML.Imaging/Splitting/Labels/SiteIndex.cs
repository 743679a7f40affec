using System.Numerics;

namespace Salr.ML.Imaging;

/// <summary>
/// Finds the sites near a point, so that painting a sheet of nuclei costs no more a pixel than painting a pair.
/// </summary>
internal sealed class SiteIndex
{
    /// <summary>Up to this many sites, trying them all is quicker than looking them up.</summary>
    private const int FewSites = 16;

    /// <summary>The side of a bucket in mean radii. A site is seen from at least this far away.</summary>
    private const float BucketRadii = 3;

    private readonly NucleusSite[] _sites;
    private readonly float _side;
    private readonly ILookup<(int X, int Y, int Z), int>? _buckets;
    private readonly Dictionary<(int X, int Y, int Z), (int[] Numbers, Ellipsoid[] Shapes)> _near = [];
    private (int X, int Y, int Z)? _lastBucket;
    private (int[] Numbers, Ellipsoid[] Shapes) _last;

    public SiteIndex(NucleusSite[] sites)
    {
        _sites = sites;
        _last = Gather([.. Enumerable.Range(0, sites.Length)]);
        if (sites.Length > FewSites)
        {
            _side = (BucketRadii * sites.Average(site => site.Shape.Radius)) + Vector<float>.Count;
            _buckets = Enumerable.Range(0, sites.Length).ToLookup(site => Buckets.Of(sites[site].Center, _side));
        }
    }

    /// <summary>At least one site, and all that could claim the point.</summary>
    public (int[] Numbers, Ellipsoid[] Shapes) Near(Vector3 point)
    {
        if (_buckets is null)
        {
            return _last;
        }

        (int X, int Y, int Z) bucket = Buckets.Of(point, _side);
        if (bucket != _lastBucket)
        {
            if (!_near.TryGetValue(bucket, out var near))
            {
                int[] numbers = [.. Buckets.Around(bucket).SelectMany(other => _buckets[other])];

                // Far from every site any will do, because stray pieces go to their neighbours afterwards.
                _near[bucket] = near = numbers.Length > 0 ? Gather(numbers) : _last;
            }

            (_lastBucket, _last) = (bucket, near);
        }

        return _last;
    }

    private (int[] Numbers, Ellipsoid[] Shapes) Gather(int[] numbers) =>
        (numbers, Array.ConvertAll(numbers, site => _sites[site].Shape));
}
