using System.Diagnostics.CodeAnalysis;
using System.Runtime.CompilerServices;
using Microsoft.ML.Data;

namespace Salr.ML.Imaging.Pipelines;

/// <summary>Lets images and results be columns of a data view, and so properties of the user's row classes.</summary>
internal static class ColumnTypes
{
    public static DataViewType Image { get; } = new ObjectType(typeof(MicroscopeImage));

    public static DataViewType Nuclei { get; } = new ObjectType(typeof(NucleiResult));

    [ModuleInitializer]
    [SuppressMessage(
        "Usage", "CA2255", Justification = "ML.NET inspects a row class before the user has called anything of ours.")]
    internal static void Register()
    {
        DataViewTypeManager.Register(Image, typeof(MicroscopeImage));
        DataViewTypeManager.Register(Nuclei, typeof(NucleiResult));
    }

    private sealed class ObjectType(Type type) : StructuredDataViewType(type)
    {
        public override bool Equals(DataViewType other) => other is ObjectType && other.RawType == RawType;

        public override int GetHashCode() => RawType.GetHashCode();

        public override string ToString() => RawType.Name;
    }
}
