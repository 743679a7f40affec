using Microsoft.ML;
using Microsoft.ML.Data;
using Salr.ML.Models;

namespace Salr.ML.Pipelines;

/// <summary>Adds a model's four columns to each row, and its leaf if the options ask.</summary>
internal sealed class LabelAppender : ColumnAppender
{
    private readonly SalrModel _model;
    private readonly FeatureColumns _features;

    private LabelAppender(SalrModel model, DataViewSchema input, FeatureColumns features)
        : base(input, features.Columns, AddedColumns(model.Clusters.Count, model.Options.LeafColumnName))
    {
        _model = model;
        _features = features;
    }

    public static LabelAppender For(SalrModel model, DataViewSchema input)
    {
        var features = new FeatureColumns(input, model.Options.InputColumns);
        return features.Count is { } count && count != model.FeatureNames.Count
            ? throw FeatureColumns.WrongLength(features.Description, count, model.FeatureNames.Count)
            : new LabelAppender(model, input, features);
    }

    protected override Delegate[] CreateGetters(DataViewRow input)
    {
        var row = new LabelledRow(input, _features.CreateReader(input), _model);
        Delegate[] getters =
        [
            new ValueGetter<uint>((ref value) => value = row.Current.Label),
            new ValueGetter<VBuffer<float>>(row.GetScores),
            new ValueGetter<float>((ref value) => value = row.Current.Confidence),
            new ValueGetter<float>((ref value) => value = row.Current.OutlierScore),
            new ValueGetter<int>((ref value) => value = row.Current.Leaf),
        ];
        return _model.Options.LeafColumnName is null ? getters[..^1] : getters;
    }

    private static DataViewSchema.DetachedColumn[] AddedColumns(int clusters, string? leaf) =>
    [
        new(nameof(SalrPrediction.PredictedLabel), new KeyDataViewType(typeof(uint), clusters)),
        new(nameof(SalrPrediction.Score), new VectorDataViewType(NumberDataViewType.Single, clusters)),
        new(nameof(SalrPrediction.Confidence), NumberDataViewType.Single),
        new(nameof(SalrPrediction.OutlierScore), NumberDataViewType.Single),
        .. leaf is null ? [] : new[] { new DataViewSchema.DetachedColumn(leaf, NumberDataViewType.Int32) },
    ];

    /// <summary>Reads each row once, however many of its columns are asked for.</summary>
    private sealed class LabelledRow(DataViewRow input, FeatureColumns.Reader features, SalrModel model)
    {
        private readonly Labeller.Reading _reading = model.Labeller.CreateReading();
        private readonly double[] _values = new double[model.FeatureNames.Count];
        private long _position = long.MinValue;

        public Labeller.Reading Current
        {
            get
            {
                if (_position != input.Position)
                {
                    features.Read(_values);
                    _reading.Read(_values);
                    _position = input.Position;
                }

                return _reading;
            }
        }

        public void GetScores(ref VBuffer<float> scores)
        {
            var editor = VBufferEditor.Create(ref scores, model.Labeller.Clusters);
            Current.WriteScores(editor.Values);
            scores = editor.Commit();
        }
    }
}
