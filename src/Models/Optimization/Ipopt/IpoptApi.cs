using System.Text;

namespace FlexSim.Models.Optimization.Ipopt;

/// <summary>
/// IPOPT's C interface (IpStdCInterface.h). Its Bool is a 4-byte int in 3.11 and one byte in 3.14, so flags and results are
/// read as a byte and callbacks return an int that is 0 or 1; both suit either.
/// </summary>
internal sealed unsafe class IpoptApi
{
    private static readonly Lazy<IpoptApi> Bound = new(() => new IpoptApi());

    private readonly delegate* unmanaged[Cdecl]<nint, byte*, byte*, byte> addText =
        (delegate* unmanaged[Cdecl]<nint, byte*, byte*, byte>)IpoptLibrary.Export("AddIpoptStrOption");

    private readonly delegate* unmanaged[Cdecl]<nint, byte*, double, byte> addNumber =
        (delegate* unmanaged[Cdecl]<nint, byte*, double, byte>)IpoptLibrary.Export("AddIpoptNumOption");

    private readonly delegate* unmanaged[Cdecl]<nint, byte*, int, byte> addInteger =
        (delegate* unmanaged[Cdecl]<nint, byte*, int, byte>)IpoptLibrary.Export("AddIpoptIntOption");

    public static IpoptApi Instance => Bound.Value;

    /// <summary>
    /// (n, x_L, x_U, m, g_L, g_U, Jacobian entries, Hessian entries, index style, f, g, ∇f, Jacobian, Hessian).
    /// </summary>
    public delegate* unmanaged[Cdecl]<
        int, double*, double*, int, double*, double*, int, int, int, void*, void*, void*, void*, void*, nint> Create
    { get; } = (delegate* unmanaged[Cdecl]<
        int, double*, double*, int, double*, double*, int, int, int, void*, void*, void*, void*, void*, nint>)
        IpoptLibrary.Export("CreateIpoptProblem");

    /// <summary>(problem, x, g, objective, λ, z_L, z_U, user data).</summary>
    public delegate* unmanaged[Cdecl]<nint, double*, double*, double*, double*, double*, double*, nint, int> Solve { get; } =
        (delegate* unmanaged[Cdecl]<nint, double*, double*, double*, double*, double*, double*, nint, int>)
        IpoptLibrary.Export("IpoptSolve");

    public delegate* unmanaged[Cdecl]<nint, void*, byte> SetIntermediateCallback { get; } =
        (delegate* unmanaged[Cdecl]<nint, void*, byte>)IpoptLibrary.Export("SetIntermediateCallback");

    public delegate* unmanaged[Cdecl]<nint, void> Free { get; } =
        (delegate* unmanaged[Cdecl]<nint, void>)IpoptLibrary.Export("FreeIpoptProblem");

    public void AddOption(nint problem, string name, object value)
    {
        fixed (byte* key = Encoding.UTF8.GetBytes($"{name}\0"), text = Encoding.UTF8.GetBytes($"{value as string}\0"))
        {
            var accepted = value switch
            {
                int integer => addInteger(problem, key, integer),
                double number => addNumber(problem, key, number),
                _ => addText(problem, key, text),
            };
            if (accepted == 0)
            {
                throw new EnvironmentException($"This IPOPT refuses the option {name}. Install IPOPT 3.11 to 3.14 with MUMPS.");
            }
        }
    }
}
