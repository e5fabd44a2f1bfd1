namespace FlexSim.Models.Optimization.Ipopt;

/// <summary>
/// Keeps the libraries under IPOPT on the calling thread. Threads of their own add in another order each time, so that no run
/// could be repeated bit for bit, and they take the cores from the samplers.
/// </summary>
internal static unsafe class BlasThreads
{
    private static readonly Lazy<nint[]> Setters = new(() =>
    [
        .. ((string[])["openblas_set_num_threads", "MKL_Set_Num_Threads", "omp_set_num_threads"])
            .Select(IpoptLibrary.FindExport).Where(address => address != 0),
    ]);

    /// <summary>OpenMP keeps its count for each thread, so this comes before every solve.</summary>
    public static void LimitToOne()
    {
        foreach (var setter in Setters.Value)
        {
            ((delegate* unmanaged[Cdecl]<int, void>)setter)(1);
        }
    }
}
