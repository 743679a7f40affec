namespace Salr.ML.IO.Formats;

/// <summary>Warnings in the order they arose, each once. Any thread may add to it.</summary>
internal sealed class WarningList
{
    private readonly List<string> _messages = [];

    public void Add(string message)
    {
        lock (_messages)
        {
            if (!_messages.Contains(message))
            {
                _messages.Add(message);
            }
        }
    }

    public string[] ToArray()
    {
        lock (_messages)
        {
            return [.. _messages];
        }
    }
}
