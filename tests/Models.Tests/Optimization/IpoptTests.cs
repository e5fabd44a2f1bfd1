using FlexSim.Models.Operation;
using FlexSim.Models.Optimization;
using FlexSim.Models.Optimization.Blocks;
using FlexSim.Models.Optimization.Ipopt;

namespace FlexSim.Models.Tests.Optimization;

public class IpoptTests
{
    private static readonly Block Disc = new(null, "disc", _ => "the origin");

    [Fact]
    public void A_linear_goal_on_a_disc_has_its_closed_form_optimum_and_multiplier()
    {
        var solution = IpoptSolver.Solve(OnDisc(), IpoptOptions.Careful, default);

        Assert.Equal(SolveStatus.Optimal, solution.Status);
        Assert.Equal(-0.6, solution[0], 1e-7);
        Assert.Equal(-0.8, solution[1], 1e-7);
        Assert.Equal(2.5, solution.Multipliers[1], 1e-6);
    }

    [Fact]
    public void The_iteration_limit_ends_a_solve() =>
        Assert.Equal(
            SolveStatus.IterationLimit, IpoptSolver.Solve(OnDisc(), IpoptOptions.Careful.With(("max_iter", 1)), default).Status);

    [Fact]
    public void Cancelling_stops_a_solve_that_is_under_way()
    {
        using var source = new CancellationTokenSource();
        var (problem, calls) = (OnDisc(), 0);
        problem.Add(new Observer(() =>
        {
            calls++;
            source.Cancel();
        }));

        Assert.Throws<OperationCanceledException>(() => IpoptSolver.Solve(problem, IpoptOptions.Careful, source.Token));
        Assert.InRange(calls, 1, 3);
    }

    [Fact]
    public void An_exception_in_a_callback_reaches_the_caller()
    {
        var problem = OnDisc();
        problem.Add(new Observer(() => throw new TimeoutException()));

        Assert.Throws<TimeoutException>(() => IpoptSolver.Solve(problem, IpoptOptions.Careful, default));
    }

    [Fact]
    public void A_numerical_failure_after_a_failed_allocation_is_a_lack_of_memory()
    {
        const int NoMemory = 12;
        Problem plain = OnDisc(), starved = OnDisc();
        starved.Add(new Observer(() => System.Runtime.InteropServices.Marshal.SetLastSystemError(NoMemory)));
        Assert.All([plain, starved], problem => problem.AddLinear(Problem.Objective, 0, double.NaN));

        var fault = Assert.Throws<EnvironmentException>(() => IpoptSolver.Solve(starved, IpoptOptions.Careful, default));

        Assert.Contains("out of memory", fault.Message);
        Assert.Equal(SolveStatus.NumericalFailure, IpoptSolver.Solve(plain, IpoptOptions.Careful, default).Status);
    }

    [Fact]
    public void Solves_from_many_threads_in_any_order_give_the_same_bits()
    {
        var grids = new[] { RandomGrids.Transmission(1, 60), RandomGrids.Transmission(2, 20) };
        var costs = new double[12];

        Parallel.For(0, costs.Length, k => costs[k] = OptimalPowerFlow.Solve(grids[k % 2], default).Dispatch!.CostPerHour);

        Assert.All(costs, (cost, k) => Assert.Equal(costs[k % 2], cost));
    }

    [Fact]
    public void The_probe_names_the_library_and_its_version()
    {
        var (path, version) = IpoptLibrary.Probe();

        Assert.Contains("ipopt", path, StringComparison.OrdinalIgnoreCase);
        Assert.Matches(@"^3\.1\d\.\d+", version);
    }

    [Theory, InlineData("nothing.so"), InlineData("text.so"), InlineData("")]
    public void A_wrong_library_path_says_how_to_install(string name)
    {
        using var folder = new TempFolder();
        folder.Write("text.so", "not a library");

        var message = Assert.Throws<EnvironmentException>(() => IpoptLibrary.Load(folder[name])).Message;

        Assert.Contains(folder[name], message);
        Assert.Contains("apt-get install", message);
    }

    [Fact]
    public void A_library_that_brings_a_newer_C_plus_plus_library_says_how_to_use_it()
    {
        const string TooOld = "/lib/libstdc++.so.6: version `CXXABI_1.3.15' not found (required by libspral.so)";
        using var folder = new TempFolder();
        var ipopt = folder["libipopt.so.3"];
        Assert.DoesNotContain("LD_PRELOAD", IpoptLibrary.RemedyFor(ipopt, TooOld));

        var own = folder.Write("libstdc++.so.6", "");

        Assert.Contains($"LD_PRELOAD={own}", IpoptLibrary.RemedyFor(ipopt, TooOld));
        Assert.DoesNotContain("LD_PRELOAD", IpoptLibrary.RemedyFor(ipopt, "libmetis.so: cannot open shared object file"));
    }

    /// <summary>Minimise 3x + 4y with x² + y² ≤ 1.</summary>
    private static Problem OnDisc()
    {
        var problem = new Problem();
        int x = problem.AddVariable(0), y = problem.AddVariable(0), row = problem.AddRow(Disc, 0, max: 1);
        problem.AddLinear(Problem.Objective, x, 3);
        problem.AddLinear(Problem.Objective, y, 4);
        problem.Add(new Squares { Terms = { (row, x, 1, 0), (row, y, 1, 0) } });
        return problem;
    }

    private sealed class Observer(Action evaluated) : ITerms
    {
        public void AddValues(ReadOnlySpan<double> x, Span<double> rows) => evaluated();

        public void AddJacobian(ReadOnlySpan<double> x, ref SparseWriter jacobian)
        {
        }

        public void AddHessian(ReadOnlySpan<double> x, ReadOnlySpan<double> weights, ref SparseWriter hessian)
        {
        }
    }
}
