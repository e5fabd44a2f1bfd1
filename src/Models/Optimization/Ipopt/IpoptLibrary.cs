using System.Diagnostics;
using System.Runtime.InteropServices;
using System.Text.RegularExpressions;

namespace FlexSim.Models.Optimization.Ipopt;

/// <summary>Finds IPOPT's shared library, once and only when a solve first needs it.</summary>
internal static partial class IpoptLibrary
{
    private const string Variable = "FLEXSIM_IPOPT";

    private const string InstallHint =
        "Install it: on Debian or Ubuntu 'sudo apt-get install coinor-libipopt-dev', on Fedora 'sudo dnf install coin-or-Ipopt', "
        + "on macOS 'brew install ipopt', on Windows or elsewhere 'conda install -c conda-forge ipopt'. "
        + $"If it lies in an unusual place, set {Variable} to the library file or its folder.";

    private static readonly Lazy<(nint Handle, string Name)> Loaded =
        new(() => Load(Environment.GetEnvironmentVariable(Variable)));

    private static string[] FileNames =>
        OperatingSystem.IsWindows() ? ["ipopt-3.dll", "libipopt-3.dll", "ipopt.dll", "libipopt.dll"]
        : OperatingSystem.IsMacOS() ? ["libipopt.3.dylib", "libipopt.1.dylib", "libipopt.dylib"]
        : ["libipopt.so.3", "libipopt.so.1", "libipopt.so"];

    /// <summary>Loads the library, so that a command can fail before it writes anything.</summary>
    /// <exception cref="EnvironmentException">IPOPT is missing.</exception>
    public static void Require() => _ = Loaded.Value;

    /// <summary>Says which IPOPT is in use, after seeing it solve a small problem.</summary>
    /// <exception cref="EnvironmentException">IPOPT is missing or does not work.</exception>
    public static (string Path, string Version) Probe()
    {
        var problem = new Problem();
        problem.AddLinear(Problem.Objective, problem.AddVariable(start: 2, min: 1), 1);

        // Releases before 3.14.18 state their version only in their log.
        var log = Path.GetTempFileName();
        try
        {
            var options = IpoptOptions.Careful.With(("output_file", log), ("file_print_level", 5));
            var solution = IpoptSolver.Solve(problem, options, CancellationToken.None);
            if (solution.Status != SolveStatus.Optimal)
            {
                throw new EnvironmentException($"IPOPT in {Loaded.Value.Name} cannot solve a trivial problem. {InstallHint}");
            }

            var version = VersionLine().Match(File.ReadAllText(log));
            return (LoadedPath(), version.Success ? version.Groups[1].Value : "unknown");
        }
        finally
        {
            File.Delete(log);
        }
    }

    public static nint Export(string function) => NativeLibrary.GetExport(Loaded.Value.Handle, function);

    /// <summary>A function of IPOPT or, except on Windows, of a library that it needs; 0 if there is none.</summary>
    public static nint FindExport(string function) =>
        NativeLibrary.TryGetExport(Loaded.Value.Handle, function, out var address) ? address : 0;

    /// <summary>Opens the library that the user chose, or else the first one found under its usual names.</summary>
    public static (nint Handle, string Name) Load(string? chosen)
    {
        var candidates = string.IsNullOrWhiteSpace(chosen) ? UsualFolders().SelectMany(FilesIn)
            : Directory.Exists(chosen) ? FilesIn(chosen)
            : [chosen];
        var (reason, remedy) = ("", InstallHint);
        foreach (var name in candidates)
        {
            try
            {
                var handle = NativeLibrary.Load(name);
                if (NativeLibrary.TryGetExport(handle, "CreateIpoptProblem", out _))
                {
                    return (handle, name);
                }

                reason = $" {name} is another library.";
            }
            catch (Exception fault) when (fault is DllNotFoundException or BadImageFormatException)
            {
                // The loader's last line names what is wrong with a file that exists, such as a missing dependency.
                if (File.Exists(name))
                {
                    reason = $" {fault.Message.Trim().Split('\n')[^1]}.";
                    remedy = RemedyFor(name, reason);
                }
            }
        }

        var problem = string.IsNullOrWhiteSpace(chosen)
            ? $"The solver IPOPT was not found as {string.Join(", ", FileNames)}."
            : $"The solver IPOPT cannot be loaded from '{chosen}', which {Variable} names.";
        throw new EnvironmentException($"{problem}{reason} {remedy}");

        static IEnumerable<string> FilesIn(string folder) => FileNames.Select(name => Path.Combine(folder, name));
    }

    /// <summary>
    /// .NET has loaded the system's C++ library by now, so a newer one that comes with IPOPT, as conda's does, is passed over.
    /// </summary>
    public static string RemedyFor(string library, string loaderMessage)
    {
        const string Cpp = "libstdc++.so.6";
        var own = Path.Combine(Path.GetDirectoryName(Path.GetFullPath(library))!, Cpp);
        return loaderMessage.Contains($"{Cpp}: version", StringComparison.Ordinal) && File.Exists(own)
            ? $"It needs its own, newer C++ library. Set LD_PRELOAD={own} and start FlexSim again."
            : InstallHint;
    }

    /// <summary>The empty name stands for the system's own search path.</summary>
    private static List<string> UsualFolders()
    {
        List<string> folders = ["", AppContext.BaseDirectory];
        if (!OperatingSystem.IsWindows())
        {
            folders.AddRange(["/usr/local/lib", "/opt/homebrew/lib", "/opt/local/lib"]);
        }

        if (Environment.GetEnvironmentVariable("CONDA_PREFIX") is { Length: > 0 } conda)
        {
            folders.Add(OperatingSystem.IsWindows() ? Path.Combine(conda, "Library", "bin") : Path.Combine(conda, "lib"));
        }

        return folders;
    }

    private static string LoadedPath()
    {
        var name = Loaded.Value.Name;
        using var process = Process.GetCurrentProcess();
        return Path.IsPathRooted(name) ? name : process.Modules.Cast<ProcessModule>()
            .FirstOrDefault(module => module.ModuleName.StartsWith(name, StringComparison.OrdinalIgnoreCase))?.FileName ?? name;
    }

    [GeneratedRegex(@"Ipopt version (\d+(?:\.\d+)*)")]
    private static partial Regex VersionLine();
}
