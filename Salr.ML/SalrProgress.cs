namespace Salr.ML;

/// <summary>How far a fit has come. Reports arrive one at a time, but not always on the calling thread.</summary>
/// <param name="Stage">What the fit is doing, in words for a person.</param>
/// <param name="Fraction">How much of that stage is done, from 0 to 1. It stays 0 while the number of rows is unknown.</param>
public readonly record struct SalrProgress(string Stage, double Fraction);
