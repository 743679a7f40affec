using System.Runtime.CompilerServices;
using Microsoft.ML.Data;
using Microsoft.ML.Transforms;
using Salr.ML.Models;

namespace Salr.ML.Pipelines;

/// <summary>
/// The custom mappings of a saved model. A mapping works out all its columns if any is asked for, so the first gives only the
/// label, and hands the row's reading to the others in a column. Saved models depend on the names here: none may change.
/// </summary>
internal static class SavedMappings
{
    public const string LabelContract = "Salr.ML.Label";
    public const string DoubtContract = "Salr.ML.Doubt";
    public const string ScoreContract = "Salr.ML.Score";

    /// <summary>More than any model's clusters. The scores are sparse, so the spare slots cost nothing.</summary>
    public const int ScoreSlots = 8192;

    private const string Version1Contract = "Salr.ML.Labels";

    internal sealed class Input
    {
        public VBuffer<double> SalrFeatures { get; set; }

        public ReadOnlyMemory<char> SalrModel { get; set; }
    }

    /// <summary>ML.NET makes one output for each cursor, so it is the place for that cursor's buffers.</summary>
    internal class ReadRow
    {
        [RowReadingType]
        public RowReading? SalrReading { get; set; }
    }

    internal sealed class LabelOutput : ReadRow
    {
        public uint PredictedLabel { get; set; }

        public int SalrLeaf { get; set; }
    }

    internal sealed class DoubtOutput
    {
        public float Confidence { get; set; }

        public float OutlierScore { get; set; }
    }

    internal sealed class ScoreOutput
    {
        [VectorType(ScoreSlots)]
        public VBuffer<float> Score { get; set; }
    }

    /// <summary>All four columns, as the one mapping of a version 1 model gave them.</summary>
    internal sealed class Output
    {
        public uint PredictedLabel { get; set; }

        [VectorType(ScoreSlots)]
        public VBuffer<float> Score { get; set; }

        public float Confidence { get; set; }

        public float OutlierScore { get; set; }

        internal RowReading? Reading { get; set; }
    }

    [CustomMappingFactoryAttribute(LabelContract)]
    internal sealed class LabelFactory : CustomMappingFactory<Input, LabelOutput>
    {
        public override Action<Input, LabelOutput> GetMapping()
        {
            var models = new ParsedState<SalrModel>(SalrModel.Parse);
            return (input, output) =>
            {
                output.SalrReading ??= new RowReading(models.Of(input.SalrModel));
                Labeller.Reading reading = output.SalrReading.Read(input.SalrFeatures);
                output.PredictedLabel = reading.Label;
                output.SalrLeaf = reading.Leaf;
            };
        }
    }

    [CustomMappingFactoryAttribute(DoubtContract)]
    internal sealed class DoubtFactory : CustomMappingFactory<ReadRow, DoubtOutput>
    {
        public override Action<ReadRow, DoubtOutput> GetMapping() => (row, output) =>
        {
            output.Confidence = row.SalrReading!.Current.Confidence;
            output.OutlierScore = row.SalrReading.Current.OutlierScore;
        };
    }

    [CustomMappingFactoryAttribute(ScoreContract)]
    internal sealed class ScoreFactory : CustomMappingFactory<ReadRow, ScoreOutput>
    {
        public override Action<ReadRow, ScoreOutput> GetMapping() => (row, output) => output.Score = row.SalrReading!.Scores();
    }

    [CustomMappingFactoryAttribute(Version1Contract)]
    internal sealed class Version1Factory : CustomMappingFactory<Input, Output>
    {
        public override Action<Input, Output> GetMapping()
        {
            var models = new ParsedState<SalrModel>(SalrModel.Parse);
            return (input, output) =>
            {
                output.Reading ??= new RowReading(models.Of(input.SalrModel));
                Labeller.Reading reading = output.Reading.Read(input.SalrFeatures);
                output.PredictedLabel = reading.Label;
                output.Score = output.Reading.Scores();
                output.Confidence = reading.Confidence;
                output.OutlierScore = reading.OutlierScore;
            };
        }
    }

    /// <summary>What a model says of one cursor's current row.</summary>
    internal sealed class RowReading(SalrModel model)
    {
        private readonly double[] _values = new double[model.FeatureNames.Count];
        private readonly float[] _scores = new float[model.Clusters.Count];
        private readonly int[] _slots = [.. Enumerable.Range(0, model.Clusters.Count)];

        public Labeller.Reading Current { get; } = model.Labeller.CreateReading();

        [MethodImpl(MethodImplOptions.AggressiveOptimization)]
        public Labeller.Reading Read(in VBuffer<double> features)
        {
            if (features.Length != _values.Length)
            {
                throw FeatureColumns.WrongLength("the features", features.Length, _values.Length);
            }

            NumberReader.Copy(in features, _values);
            Current.Read(_values);
            return Current;
        }

        public VBuffer<float> Scores()
        {
            Current.WriteScores(_scores);
            return new VBuffer<float>(ScoreSlots, _scores.Length, _scores, _slots);
        }
    }

    /// <summary>
    /// ML.NET never buffers a column of a type that it does not know, so a reading is always of the current row.
    /// </summary>
    private sealed class RowReadingType() : StructuredDataViewType(typeof(RowReading))
    {
        public override bool Equals(DataViewType other) => other is RowReadingType;

        public override bool Equals(object? obj) => obj is RowReadingType;

        public override int GetHashCode() => 0;
    }

    [AttributeUsage(AttributeTargets.Property)]
    private sealed class RowReadingTypeAttribute : DataViewTypeAttribute
    {
        public override void Register() => DataViewTypeManager.Register(new RowReadingType(), typeof(RowReading), this);

        public override bool Equals(DataViewTypeAttribute other) => other is RowReadingTypeAttribute;

        public override bool Equals(object? obj) => obj is RowReadingTypeAttribute;

        public override int GetHashCode() => 0;
    }
}
