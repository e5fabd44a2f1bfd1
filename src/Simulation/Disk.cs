using System.Runtime.InteropServices;
using System.Text;
using Microsoft.Win32.SafeHandles;

namespace FlexSim.Simulation;

/// <summary>Waits for the disk, so that a power cut cannot keep a later step and lose an earlier one.</summary>
internal static class Disk
{
    /// <summary>For a file that others may hold open.</summary>
    public static void SyncFile(string path)
    {
        using var file = File.OpenHandle(path, FileMode.Open, FileAccess.Write, FileShare.ReadWrite | FileShare.Delete);
        RandomAccess.FlushToDisk(file);
    }

    /// <summary>A new or changed name is stored with its folder, not with its file. Windows has no such call.</summary>
    public static void SyncNameOf(string path)
    {
        var folder = Path.GetDirectoryName(Path.TrimEndingDirectorySeparator(Path.GetFullPath(path)));
        if (!OperatingSystem.IsWindows() && Open(Encoding.UTF8.GetBytes($"{folder}\0"), flags: 0) is >= 0 and var descriptor)
        {
            using var handle = new SafeFileHandle(descriptor, ownsHandle: true);
            RandomAccess.FlushToDisk(handle);
        }
    }

    /// <summary>.NET refuses to open a folder.</summary>
    [DllImport("libc", EntryPoint = "open")]
    private static extern int Open(byte[] path, int flags);
}
