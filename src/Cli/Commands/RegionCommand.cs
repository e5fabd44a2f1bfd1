using System.CommandLine;
using FlexSim.Models.Flexibility;
using FlexSim.Models.Offers;
using FlexSim.Simulation.Offers;

namespace FlexSim.Cli.Commands;

internal static class RegionCommand
{
    public static Command Create()
    {
        var file = new Argument<string>(
            "FILE")
        { Description = "A DSO's YAML file, or a scenario. Its 'offer' keys hold the defaults of the options below." };
        var solver = new Option<string?>(
            "--solver")
        { Description = "The reduced-space sampler, or IPOPT from a flat start. [default: fast]" }
            .AcceptOnlyFromAmong("fast", "ipopt");
        var bbps = Count("--bbps", "Boundary points projected from the box's faces.", 0, OfferSettings.MaxSamples);
        var fds = Count("--fds", "Boundary points along Fibonacci directions.", 0, OfferSettings.MaxSamples);
        var costs = Count("--cost-samples", "Feasible points to fit the cost model to.", 1, OfferSettings.MaxSamples);
        var degree =
            Count("--degree", "The degree of the region's polynomial.", OfferSettings.MinDegree, OfferSettings.MaxDegree);
        var evaluate = Count("--evaluate", "Compare the offer with OPF solves at this many fresh points of its box, "
            + $"and find its regret at as many prices, up to {RegretEvaluation.MostTerms}.", 1,
            OfferEvaluation.MaxPoints);
        var seed = new Option<long?>(
            "--seed")
        { Description = "The seed of all random draws. [default: the scenario's, or 1]", HelpName = "N" };
        var output = new Option<string?>("--out") { Description = "Write the offer as JSON.", HelpName = "FILE" };
        var report = new Option<string?>("--report")
        {
            Description =
                "Draw the samples and the fitted surface in an HTML page. [default FILE: beside --out, or NAME-region.html]",
            HelpName = "FILE",
            Arity = ArgumentArity.ZeroOrOne,
        };
        var command = new Command("region", "Make one DSO's offer: its feasible region in p, q and v, and its cost model.")
        {
            file, CommonOptions.Method, solver, bbps, fds, costs, degree, seed, output, evaluate, report,
            RegionSource.Dso, RegionSource.Period, ScenarioOptions.Set, CommonOptions.CasePath, CommonOptions.Threads,
        };
        command.SetAction((parsed, cancellation) =>
        {
            var source = RegionSource.Read(parsed, parsed.GetRequiredValue(file));
            var (name, own) = (string.Join('-', source.Name.Split(Path.GetInvalidFileNameChars())), source.Settings);
            var settings = parsed.WithMethod(own) with
            {
                Solver = Enum.TryParse<SolverKind>(parsed.GetValue(solver), ignoreCase: true, out var kind) ? kind : own.Solver,
                Bbps = parsed.GetValue(bbps) ?? own.Bbps,
                Fds = parsed.GetValue(fds) ?? own.Fds,
                CostSamples = parsed.GetValue(costs) ?? own.CostSamples,
                Degree = parsed.GetValue(degree) ?? own.Degree,
            };
            if (settings is { Method: OfferMethod.Economic, TunesPolynomial: true })
            {
                Output.Warn(["The economic method chooses its own samples and degrees, so those given have no effect."]);
            }

            var job = source with
            {
                Settings = settings,
                Seed = parsed.GetValue(seed) ?? source.Seed,
                Threads = parsed.GetValue(CommonOptions.Threads),
                OfferPath = parsed.GetValue(output),
                ReportPath = parsed.GetResult(report) is null ? null
                    : parsed.GetValue(report) ?? Path.ChangeExtension(parsed.GetValue(output), ".html") ?? $"{name}-region.html",
                EvaluationPoints = parsed.GetValue(evaluate),
            };
            var summary = Output.WithStatus(show => job.Run(show, cancellation));
            if (parsed.GetValue(CommonOptions.Json))
            {
                Output.Json(summary.Fields());
            }
            else
            {
                Print(job, summary);
            }

            return Task.FromResult(summary.Result.Offer is null ? ExitCode.Failed : ExitCode.Done);
        });
        return command;
    }

    private static Option<int?> Count(string name, string description, int least, int most) =>
        new Option<int?>(name) { Description = description, HelpName = "N" }.Within(least, most);

    private static void Print(RegionJob job, RegionSummary summary)
    {
        if (summary.Result is not { Offer: { } offer, Statistics: var work })
        {
            Console.WriteLine($"{job.Name} has no offer. {summary.Result.Failure}");
            return;
        }

        Console.WriteLine($"Offer of {job.Name}, {summary.OfferBytes:N0} bytes\n");
        Console.WriteLine($"p            {offer.Min.P:F4} to {offer.Max.P:F4} MW into the transmission grid");
        Console.WriteLine($"q            {offer.Min.Q:F4} to {offer.Max.Q:F4} Mvar");
        Console.WriteLine($"v            {offer.Min.V:F4} to {offer.Max.V:F4} pu");
        if (offer.Shape is { } shape)
        {
            Console.WriteLine($"Region       {shape.Limits.Count} pieces\nCost model   {shape.Costs.Count} pieces");
        }
        else
        {
            var degree = offer.Region.Terms.Select(term => term.I + term.J + term.K).DefaultIfEmpty().Max();
            Console.WriteLine($"Region       degree {degree}, {offer.Cuts.Count} cuts, {offer.Equalities.Count} equalities");
            Console.WriteLine($"Cost model   {offer.CostTerms.Terms.Count} terms, {offer.CostPlanes.Count} planes");
        }

        Console.WriteLine($"OPFs         {work.Solves:N0}, of which {work.FallbackSolves} fell back to IPOPT");
        Console.WriteLine($"Time         {work.SamplingSeconds:F2} s for those, {work.FitSeconds:F2} s for the fits");
        if (summary.Evaluation is { } e)
        {
            Console.WriteLine($"\n{$"{e.Points:N0} points",-18}{"offered",10}{"not offered",14}");
            Console.WriteLine($"{"feasible",-18}{e.TruePositives,10:N0}{e.FalseNegatives,14:N0}");
            Console.WriteLine($"{"infeasible",-18}{e.FalsePositives,10:N0}{e.TrueNegatives,14:N0}\n");
            Console.WriteLine(
                $"Specificity  {100 * e.Specificity:F3} %\nRecall       {100 * e.Recall:F3} %\nAccuracy     {100 * e.Accuracy:F3} %");
            Console.WriteLine(
                $"Cost error   RMSE {e.CostRmse:G3}, MAE {e.CostMae:G3} per hour, at {e.CostErrors.Length:N0} points");
            Console.WriteLine($"IPOPT        judged {e.IpoptChecked} of the points, {e.IpoptDisagreements} of them otherwise");
        }

        if (summary.Regret is { } regret)
        {
            Console.WriteLine($"\n{$"Regret at {regret.PerHour.Length} prices",-24}{"median",10}{"90 %",10}{"worst",10}");
            Console.WriteLine($"{"per hour",-24}{Row(regret.PerHour, 1)}\n{"% of the worth",-24}{Row(regret.Shares, 100)}");
            Console.Write(
                regret.Unserved > 0 ? $"At {regret.Unserved} more, the offer gave no point that can be delivered.\n" : "");
        }

        Console.Write(offer.Note is null ? "" : $"\n{offer.Note}\n");
        string?[] files = [job.OfferPath, job.ReportPath];
        Console.Write(files.Any(path => path is not null) ? $"\nWrote {string.Join(" and ", files.OfType<string>())}\n" : "");

        static string Row(double[] sorted, double factor) =>
            string.Concat(
                ((double[])[0.5, 0.9, 1]).Select(share => $"{factor * RegretEvaluation.Quantile(sorted, share),10:F4}"));
    }
}
