using FlexSim.Models.Grids;

namespace FlexSim.Models.Optimization.Blocks;

/// <summary>Generators and units: their outputs, each within its capability and fed into its bus.</summary>
internal static class Outputs
{
    /// <summary>The output by generator, priced; null for one that is out of service.</summary>
    public static Output?[] AddGenerators(this Network network)
    {
        var generators = network.Grid.Generators;
        var blocks = new Blocks(network, k => Names.Generator(generators[k]));
        var outputs = new Output?[generators.Count];
        foreach (var (k, generator) in generators.Index())
        {
            if (generator.InService && network.NodeAt(generator.Bus) is { } node)
            {
                Power min = new(generator.MinPMw, generator.MinQMvar), max = new(generator.MaxPMw, generator.MaxQMvar);
                var start = new Power(Middle(min.PMw, max.PMw), Middle(min.QMvar, max.QMvar));
                var output = blocks.Add(k, node, start, min, max, generator.Edges, double.PositiveInfinity);
                network.Problem.AddCosts(output, generator.ActiveCost, generator.ReactiveCost);
                outputs[k] = output;
            }
        }

        return outputs;

        static double Middle(double min, double max) => double.IsFinite(min + max) ? (min + max) / 2 : 0;
    }

    /// <summary>The output by unit, not yet priced; null for one whose bus is out of service.</summary>
    public static Output?[] AddUnits(this Network network, IReadOnlyList<Unit> units)
    {
        var blocks = new Blocks(network, k => Names.Unit(units[k]));
        var outputs = new Output?[units.Count];
        foreach (var (k, unit) in units.Index())
        {
            if (network.NodeAt(unit.Bus) is not { } node)
            {
                continue;
            }

            var set = unit.Capability;
            var p = (set.MinPMw + set.MaxPMw) / 2;
            var (minQ, maxQ) = set.ReactiveRange(p);
            var start = new Power(p, (minQ + maxQ) / 2);

            // At one active power the edges and the circle only bound q, and as rows they would leave no interior.
            outputs[k] = set.MaxPMw - set.MinPMw < Problem.NoWidth * network.BaseMva
                ? blocks.Add(k, node, start, new(p, minQ), new(p, maxQ), [], double.PositiveInfinity)
                : blocks.Add(
                    k, node, start, new(set.MinPMw, set.MinQMvar), new(set.MaxPMw, set.MaxQMvar), set.Edges, set.RadiusMva);
        }

        return outputs;
    }

    public static void AddCosts(this Problem problem, Output output, CostCurve active, CostCurve reactive)
    {
        problem.AddCost(active, output.P, output.BaseMva);
        problem.AddCost(reactive, output.Q, output.BaseMva);
    }

    public static Power[] At(this Output?[] outputs, Solution solution) =>
        [.. outputs.Select(output => output?.At(solution) ?? default)];

    private sealed class Blocks(Network network, Func<int, string> name)
    {
        private readonly Block active = network.PowerBlock("active power limit", name) with { HasSides = true };
        private readonly Block reactive = network.PowerBlock("reactive power limit", name) with { HasSides = true };
        private readonly Block capability = network.PowerBlock("PQ capability", name);

        public Output Add(int k, Node node, Power start, Power min, Power max, IReadOnlyList<HalfPlane> edges, double radiusMva)
        {
            var (problem, unit) = (network.Problem, network.BaseMva);
            int p = problem.AddVariable(start.PMw / unit), q = problem.AddVariable(start.QMvar / unit);
            problem.AddBound(active, k, p, min.PMw / unit, max.PMw / unit);
            problem.AddBound(reactive, k, q, min.QMvar / unit, max.QMvar / unit);
            network.Inject(node, p, unit, q, unit);

            // Two edges that face each other across nothing are one equation, such as a fixed power factor.
            var line = edges.Where(a => edges.Any(b => Coincide(a, b, -1))).Cast<HalfPlane?>().FirstOrDefault();
            if (line is { } only)
            {
                AddEdge(only, only.Limit);
            }

            foreach (var edge in edges.Where(edge =>
                line is not { } same || !(Coincide(edge, same, 1) || Coincide(edge, same, -1))))
            {
                AddEdge(edge, double.NegativeInfinity);
            }

            if (double.IsFinite(radiusMva))
            {
                // (p² + q² − r²) / 2r ≤ 0.
                var radius = radiusMva / unit;
                var row = problem.AddRow(capability, k, max: radius / 2);
                problem.Add(new Squares { Terms = { (row, p, 0.5 / radius, 0), (row, q, 0.5 / radius, 0) } });
            }

            return new Output(p, q, unit);

            void AddEdge(HalfPlane edge, double least)
            {
                var row = problem.AddRow(capability, k, least / unit, edge.Limit / unit);
                problem.AddLinear(row, p, edge.P);
                problem.AddLinear(row, q, edge.Q);
            }

            bool Coincide(HalfPlane a, HalfPlane b, int sign) =>
                Math.Abs(a.P - sign * b.P)
                    + Math.Abs(a.Q - sign * b.Q) + Math.Abs(a.Limit - sign * b.Limit) / unit < Problem.NoWidth;
        }
    }
}
