namespace Salr.ML.IO.Tables;

/// <summary>Marks a data view whose cursors may run on several threads. Nothing says that of a caller's own view.</summary>
internal interface IThreadSafeView;
