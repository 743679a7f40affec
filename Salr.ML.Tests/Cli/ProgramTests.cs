using Salr.ML.Cli;

namespace Salr.ML.Tests.Cli;

[TestClass]
public sealed class ProgramTests
{
    [TestMethod]
    public void NoArgumentsShowTheCommands() => Assert.Contains("cluster <TABLE>", CliRun.Of().Succeeds().Out);

    [TestMethod]
    [DataRow("clutser", "clutser")]
    [DataRow("cluster a.csv", "--out")]
    [DataRow("cluster a.csv --out b.csv --extnt 2", "no option '--extnt'")]
    [DataRow("cluster a.csv --out b.csv --extent 2,5", "--extent is '2,5'")]
    [DataRow("cluster a.csv --out b.csv --threads 0", "--threads is '0'")]
    [DataRow("cluster a.csv --out b.csv --seed", "--seed")]
    [DataRow("cluster a.csv --out b.csv --preset best", "paper")]
    [DataRow("predict a.csv --out b.csv", "--model")]
    public void BadUsageExitsWithTwo(string line, string phrase) => CliRun.Of(line.Split(' ')).Fails(2, phrase);

    [TestMethod]
    public void AMistakeIsFoundInsideWrappersButAFaultIsNot()
    {
        var wrapped =
            new AggregateException(new InvalidOperationException("Splitter failed", new InvalidDataException("bad row")));
        Assert.AreEqual(new Failure("bad row", 1), Failure.Explain(wrapped));
        Assert.AreEqual(new Failure("n is 0, but must be 1.", 2), Failure.Explain(Guard.OutOfRange("n", 0, "1")));
        Assert.IsNull(Failure.Explain(new InvalidOperationException()));
    }

    [TestMethod]
    public void TheProgressBarWipesItselfAndIsSilentWhenRedirected()
    {
        foreach (bool isInteractive in new[] { true, false })
        {
            using var error = new StringWriter();
            using (ProgressBar bar = new Terminal(TextWriter.Null, error, isInteractive, default).StartProgress())
            {
                bar.Report("Reading", 0.5);
            }

            const string Line = "[############            ]  50% Reading";
            Assert.AreEqual(isInteractive ? $"\r{Line}\r{new string(' ', Line.Length)}\r" : "", error.ToString());
        }
    }
}
