namespace Salr.ML.Tests;

/// <summary>For tests that need a program besides the SDK. CI installs them all, so there a missing one is a failure.</summary>
internal static class Needs
{
    public static void Require(bool isPresent, string lack)
    {
        if (!isPresent)
        {
            Assert.AreNotEqual("1", Environment.GetEnvironmentVariable("SALR_TESTS_MUST_RUN"), lack);
            Assert.Inconclusive($"Skipped: {lack}");
        }
    }
}
