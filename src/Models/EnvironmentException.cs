namespace FlexSim.Models;

/// <summary>IPOPT, a database, a broker or the disk failed. The command line exits with 3.</summary>
/// <param name="message">What failed and what to do about it. It never holds a password.</param>
/// <param name="inner">The underlying fault, if any.</param>
public sealed class EnvironmentException(string message, Exception? inner = null) : Exception(message, inner);
