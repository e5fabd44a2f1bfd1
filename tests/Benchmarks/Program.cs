using FlexSim.Benchmarks;

var all = typeof(IBenchmark).Assembly.GetTypes()
    .Where(type => !type.IsAbstract && type.IsAssignableTo(typeof(IBenchmark)))
    .Select(type => (IBenchmark)Activator.CreateInstance(type)!)
    .OrderBy(benchmark => benchmark.Name, StringComparer.Ordinal)
    .ToList();
if (args.Length == 0 || args.Except(all.Select(benchmark => benchmark.Name).Append("all")).Any())
{
    Console.Error.WriteLine($"Name the benchmarks to run: all, {string.Join(", ", all.Select(benchmark => benchmark.Name))}.");
    return 2;
}

var met = true;
foreach (var benchmark in all.Where(benchmark => args.Contains("all") || args.Contains(benchmark.Name)))
{
    Console.WriteLine($"\n## {benchmark.Name}\n");
    met &= await benchmark.RunAsync();
}

return met ? 0 : 1;
