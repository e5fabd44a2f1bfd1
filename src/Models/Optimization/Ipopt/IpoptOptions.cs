namespace FlexSim.Models.Optimization.Ipopt;

/// <summary>Sets of IPOPT options. They differ in the path taken, never in the tolerance that a solution must meet.</summary>
internal sealed record IpoptOptions(IReadOnlyDictionary<string, object> Values)
{
    /// <summary>How far IPOPT may pass a bound of order 1, which gives every problem an interior.</summary>
    public const double BoundRelaxation = 1e-9;

    /// <summary>IPOPT's own algorithm and safeguards, silent, repeatable and tight on limits.</summary>
    public static IpoptOptions Careful { get; } = new IpoptOptions(new Dictionary<string, object>()).With(
        ("sb", "yes"),
        ("print_level", 0),

        // Otherwise an ipopt.opt in the working directory changes the solve.
        ("option_file_name", ""),
        ("max_iter", 500),
        ("tol", 1e-8),
        ("constr_viol_tol", 1e-8),

        // Branches of almost no impedance put rounding noise above those tolerances.
        ("acceptable_tol", 1e-6),
        ("acceptable_constr_viol_tol", 1e-7),
        ("acceptable_iter", 5),

        // Moving a voltage back onto its bound afterwards would unbalance the buses next to it.
        ("bound_relax_factor", BoundRelaxation),
        ("honor_original_bounds", "no"),

        // Approximate minimum degree. Left to choose, MUMPS takes SCOTCH for large matrices, whose order is random.
        ("mumps_pivot_order", 0));

    /// <summary>A first attempt: it trusts MUMPS's steps without refining them, and leaves each barrier problem sooner.</summary>
    public static IpoptOptions Quick { get; } =
        Careful.With(("max_iter", 300), ("fast_step_computation", "yes"), ("barrier_tol_factor", 100.0));

    /// <summary>
    /// For periods that many stores tie together. Their factors are dense in places, and far cheaper when MUMPS orders by
    /// approximate minimum fill, does not permute the matrix first, and reserves less memory.
    /// </summary>
    public static IpoptOptions ManyStores { get; } =
        Quick.With(("mumps_pivot_order", 2), ("mumps_permuting_scaling", 0), ("mumps_scaling", 8), ("mumps_mem_percent", 100));

    /// <summary>For a start that is feasible and nearly optimal: stay near it.</summary>
    public static IpoptOptions Near { get; } = Quick.With(
        ("mu_init", 1e-4),
        ("bound_push", 1e-4),
        ("bound_frac", 1e-4),
        ("slack_bound_push", 1e-4),
        ("slack_bound_frac", 1e-4),
        ("bound_mult_init_method", "mu-based"));

    /// <summary>
    /// For a large problem whose start is all but optimal. Many bounds bind there, so their multipliers start at their usual
    /// size, and no factorization is spent on estimating the others.
    /// </summary>
    public static IpoptOptions Close { get; } = Near.With(
        ("mu_init", 1e-5), ("barrier_tol_factor", 1e4), ("bound_mult_init_method", "constant"), ("constr_mult_init_max", 0.0));

    /// <summary>For a start with multipliers.</summary>
    public static IpoptOptions Warm { get; } = Quick.With(
        ("warm_start_init_point", "yes"),
        ("mu_init", 1e-4),
        ("warm_start_bound_push", 1e-4),
        ("warm_start_slack_bound_push", 1e-4),
        ("warm_start_mult_bound_push", 1e-4));

    /// <summary>Another path through the interior, for a problem on which the usual one stalls.</summary>
    public static IpoptOptions Adaptive { get; } = Careful.With(("mu_strategy", "adaptive"), ("mumps_pivtol", 1e-4));

    public IpoptOptions With(params ReadOnlySpan<(string Name, object Value)> changes)
    {
        var values = new Dictionary<string, object>(Values);
        foreach (var (name, value) in changes)
        {
            values[name] = value;
        }

        return new IpoptOptions(values);
    }
}
