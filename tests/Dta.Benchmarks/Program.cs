using Dta.Benchmarks;

ISuite[] suites =
[
    new OptimumSuite(), new DantzigWolfeSuite(), new RegionalSuite(), new MarketSuite(), new GrainsSuite(),
    new ImportSuite(),
];
if (args.Length == 0 || suites.FirstOrDefault(each => each.Name == args[0]) is not { } suite)
{
    Console.Error.WriteLine($"Name a suite: {string.Join(", ", suites.Select(each => each.Name))}.");
    return 2;
}

suite.Run(args[1..]);
return 0;
