namespace HepBayes.Sampling.Kernels.Hamiltonian;

/// <summary>The Hamiltonian kernel was asked for, and the target has no finite gradient where it matters.</summary>
internal sealed class NoGradientException() : Exception("The target has no finite gradient where its density is high.");
