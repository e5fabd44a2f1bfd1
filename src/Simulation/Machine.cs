using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using FlexSim.Models;
using FlexSim.Models.Optimization.Ipopt;
using Microsoft.Data.Sqlite;

namespace FlexSim.Simulation;

/// <summary>A native library that was tried out: its version and place, or what is wrong and what to do.</summary>
internal sealed record NativePart(string? Version, string? Path = null, string? Problem = null);

/// <summary>What this computer offers FlexSim.</summary>
internal sealed record Machine(
    string Status, string Version, string Runtime, string System, int Cores, double MemoryGb, int VectorBits, NativePart Ipopt,
    NativePart Sqlite)
{
    public static Machine Examine()
    {
        NativePart ipopt = TryIpopt(), sqlite = TrySqlite();
        return new Machine(
            (ipopt.Problem ?? sqlite.Problem) is null ? "ok" : "error",
            typeof(Machine).Assembly.GetName().Version!.ToString(3),
            RuntimeInformation.FrameworkDescription,
            $"{RuntimeInformation.OSDescription}, {RuntimeInformation.ProcessArchitecture.ToString().ToLowerInvariant()}",
            Environment.ProcessorCount,
            Math.Round(GC.GetGCMemoryInfo().TotalAvailableMemoryBytes / 1e9, 1),
            Vector512.IsHardwareAccelerated ? 512
                : Vector256.IsHardwareAccelerated ? 256
                : Vector128.IsHardwareAccelerated ? 128
                : 0,
            ipopt,
            sqlite);
    }

    private static NativePart TryIpopt()
    {
        try
        {
            var (path, version) = IpoptLibrary.Probe();
            return new NativePart(version, path);
        }
        catch (EnvironmentException fault)
        {
            return new NativePart(null, Problem: fault.Message);
        }
    }

    private static NativePart TrySqlite()
    {
        try
        {
            using var connection = new SqliteConnection("Data Source=:memory:");
            connection.Open();
            return new NativePart(connection.ServerVersion);
        }
        catch (Exception fault) when (fault is TypeInitializationException or DllNotFoundException or SqliteException)
        {
            return new NativePart(
                null, Problem: $"SQLite's library does not load on this system: {fault.GetBaseException().Message}");
        }
    }
}
