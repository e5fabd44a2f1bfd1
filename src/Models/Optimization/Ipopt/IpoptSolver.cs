using System.Diagnostics;
using System.Runtime.CompilerServices;
using System.Runtime.ExceptionServices;
using System.Runtime.InteropServices;

namespace FlexSim.Models.Optimization.Ipopt;

/// <summary>One run of IPOPT on a problem, and the callbacks that it makes.</summary>
internal sealed unsafe class IpoptSolver
{
    /// <summary>ENOMEM.</summary>
    private const int NoMemory = 12;

    private readonly Evaluator evaluator;
    private readonly CancellationToken cancellation;
    private Exception? fault;
    private bool starved;
    private long callbackTicks;
    private int iterations;

    private IpoptSolver(Evaluator evaluator, CancellationToken cancellation) =>
        (this.evaluator, this.cancellation) = (evaluator, cancellation);

    private enum Request
    {
        Objective,
        Rows,
        Gradient,
        Jacobian,
        Hessian,
    }

    /// <summary>Solves from the problem's own start, or from the one given.</summary>
    /// <exception cref="EnvironmentException">IPOPT is missing or out of memory.</exception>
    public static Solution Solve(Problem problem, IpoptOptions options, CancellationToken cancellation, double[]? start = null) =>
        Solve(problem, options, start, new double[problem.Rows.Count], new double[2 * problem.Variables.Count], cancellation);

    /// <summary>Goes on from a solution, multipliers and all, after rows were added to its problem.</summary>
    public static Solution Resume(Solution earlier, double[] start, CancellationToken cancellation) => Solve(
        earlier.Problem,
        IpoptOptions.Warm,
        start,
        [.. earlier.Multipliers, .. new double[earlier.Problem.Rows.Count - earlier.Multipliers.Length]],
        [.. earlier.BoundMultipliers],
        cancellation);

    private static Solution Solve(
        Problem problem, IpoptOptions options, double[]? start, double[] multipliers, double[] ofBounds,
        CancellationToken cancellation)
    {
        var run = new IpoptSolver(problem.Evaluator, cancellation);
        run.evaluator.Forget();
        double[] x = [.. start ?? problem.Variables.Select(variable => variable.Start)];
        if (!problem.HasRoom)
        {
            return new Solution(problem, SolveStatus.Infeasible, x, multipliers, default);
        }

        int code;
        using (IpoptLock.Enter(cancellation))
        {
            BlasThreads.LimitToOne();
            code = run.Run(problem, options, x, multipliers, ofBounds);
        }

        if (run.fault is not null)
        {
            ExceptionDispatchInfo.Throw(run.fault);
        }

        cancellation.ThrowIfCancellationRequested();
        if (code == -102 || (run.starved && StatusOf(code) == SolveStatus.NumericalFailure))
        {
            throw new EnvironmentException($"IPOPT ran out of memory. {MemoryShortage.Remedy}");
        }

        multipliers[Problem.Objective] = 1;
        var effort = new Effort(run.iterations, (double)run.callbackTicks / Stopwatch.Frequency);
        return new Solution(problem, StatusOf(code), x, multipliers, effort) { BoundMultipliers = ofBounds };
    }

    /// <summary>The codes are those of IpReturnCodes_inc.h.</summary>
    private static SolveStatus StatusOf(int code) => code switch
    {
        0 or 1 or 6 => SolveStatus.Optimal,
        2 => SolveStatus.Infeasible,
        4 => SolveStatus.Unbounded,
        -1 => SolveStatus.IterationLimit,
        -12 => throw new EnvironmentException("This IPOPT cannot start its linear solver. Install IPOPT with MUMPS."),
        _ => SolveStatus.NumericalFailure,
    };

    private int Run(Problem problem, IpoptOptions options, double[] x, double[] multipliers, double[] ofBounds)
    {
        var api = IpoptApi.Instance;
        var (variables, rows) = (problem.Variables, problem.Rows.Skip(1));
        nint native;
        fixed (double* minX = variables.Select(variable => variable.Min).ToArray())
        fixed (double* maxX = variables.Select(variable => variable.Max).ToArray())
        fixed (double* minG = rows.Select(row => row.Min).ToArray(), maxG = rows.Select(row => row.Max).ToArray())
        {
            native = api.Create(
                x.Length, minX, maxX, multipliers.Length - 1, minG, maxG,
                evaluator.JacobianPattern.Count - evaluator.GradientCount, evaluator.HessianPattern.Count, 0,
                (delegate* unmanaged[Cdecl]<int, double*, byte, double*, nint, int>)&Objective,
                (delegate* unmanaged[Cdecl]<int, double*, byte, int, double*, nint, int>)&Rows,
                (delegate* unmanaged[Cdecl]<int, double*, byte, double*, nint, int>)&Gradient,
                (delegate* unmanaged[Cdecl]<int, double*, byte, int, int, int*, int*, double*, nint, int>)&Jacobian,
                (delegate* unmanaged[Cdecl]<int, double*, byte, double, int, double*, byte, int, int*, int*, double*, nint, int>)
                    &Hessian);
        }

        if (native == 0)
        {
            return -11;
        }

        using var self = new GCHandle<IpoptSolver>(this);
        try
        {
            foreach (var (name, value) in options.Values)
            {
                api.AddOption(native, name, value);
            }

            api.SetIntermediateCallback(
                native,
                (delegate* unmanaged[Cdecl]<
                    int, int, double, double, double, double, double, double, double, double, int, nint, int>)&Iterated);
            fixed (double* point = x, weights = multipliers, lower = ofBounds)
            {
                Marshal.SetLastSystemError(0);
                var code = api.Solve(
                    native, point, null, null, weights + 1, lower, lower + x.Length, GCHandle<IpoptSolver>.ToIntPtr(self));
                NoteStarvation();
                return code;
            }
        }
        finally
        {
            api.Free(native);
        }
    }

    /// <summary>IPOPT reports it as a numerical failure when MUMPS gets no memory. Only errno tells the two apart.</summary>
    private void NoteStarvation() => starved |= Marshal.GetLastSystemError() == NoMemory;

    private static IpoptSolver Of(nint self) => GCHandle<IpoptSolver>.FromIntPtr(self).Target;

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Objective(int n, double* x, byte isNew, double* value, nint self) =>
        Of(self).Answer(Request.Objective, new(x, n), new(value, 1));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Rows(int n, double* x, byte isNew, int m, double* values, nint self) =>
        Of(self).Answer(Request.Rows, new(x, n), new(values, m));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Gradient(int n, double* x, byte isNew, double* values, nint self) =>
        Of(self).Answer(Request.Gradient, new(x, n), new(values, n));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Jacobian(
        int n, double* x, byte isNew, int m, int count, int* rows, int* columns, double* values, nint self) =>
        values is null
            ? Describe(Of(self).evaluator.JacobianPattern, count, firstRow: 1, rows, columns)
            : Of(self).Answer(Request.Jacobian, new(x, n), new(values, count));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Hessian(
        int n, double* x, byte isNew, double factor, int m, double* multipliers, byte areNew,
        int count, int* rows, int* columns, double* values, nint self) =>
        values is null
            ? Describe(Of(self).evaluator.HessianPattern, count, firstRow: 0, rows, columns)
            : Of(self).Answer(Request.Hessian, new(x, n), new(values, count), factor, new(multipliers, m));

    [UnmanagedCallersOnly(CallConvs = [typeof(CallConvCdecl)])]
    private static int Iterated(
        int mode, int iteration, double objective, double primal, double dual, double mu, double stepNorm,
        double regularization, double dualStep, double primalStep, int trials, nint self)
    {
        var run = Of(self);
        run.iterations = iteration;
        return run.fault is null && !run.cancellation.IsCancellationRequested ? 1 : 0;
    }

    /// <summary>Writes the places of a pattern's last entries. IPOPT does not count the objective as a row.</summary>
    private static int Describe(SparsePattern pattern, int count, int firstRow, int* rows, int* columns)
    {
        for (int k = 0, entry = pattern.Count - count; k < count; k++, entry++)
        {
            (rows[k], columns[k]) = (pattern.Rows[entry] - firstRow, pattern.Columns[entry]);
        }

        return 1;
    }

    private int Answer(
        Request request, ReadOnlySpan<double> x, Span<double> answer,
        double factor = 0, ReadOnlySpan<double> multipliers = default)
    {
        var started = Stopwatch.GetTimestamp();
        try
        {
            NoteStarvation();
            switch (request)
            {
                case Request.Objective: answer[0] = evaluator.Values(x)[Problem.Objective]; break;
                case Request.Rows: evaluator.Values(x)[1..].CopyTo(answer); break;
                case Request.Gradient: evaluator.Gradient(x, answer); break;
                case Request.Jacobian: evaluator.Jacobian(x)[evaluator.GradientCount..].CopyTo(answer); break;
                default: evaluator.Hessian(x, factor, multipliers, answer); break;
            }

            // MUMPS may crash on a matrix that is not finite.
            return System.Numerics.Tensors.TensorPrimitives.IsFiniteAll<double>(answer) || answer.IsEmpty ? 1 : 0;
        }
        catch (Exception thrown)
        {
            // An exception must not cross native frames; it is thrown again once IPOPT has returned. Nothing here may
            // allocate, since it may be that memory has run out.
            fault ??= thrown;
            answer.Clear();
            return 0;
        }
        finally
        {
            callbackTicks += Stopwatch.GetTimestamp() - started;
        }
    }
}
