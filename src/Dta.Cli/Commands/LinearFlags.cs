using System.CommandLine;

namespace Dta.Cli;

/// <summary>The flags of <c>lp</c> and <c>dantzig-wolfe</c>.</summary>
internal sealed class LinearFlags : ISolveFlags
{
    private readonly Option<LpBackend?> backend = Flags.Choice<LpBackend>("--backend", "lp: the solver. Default: clp.");

    private readonly Option<int?> iterations =
        Flags.Whole("--iterations", "dantzig-wolfe: the most iterations. Default: 500.");

    private readonly Option<bool> publishedForm =
        new("--published-form") { Description = "dantzig-wolfe: the dissertation's form, which is much slower." };

    public IEnumerable<Option> Options => [backend, iterations, publishedForm];

    public SolveOptions Apply(ParseResult parsed, SolveOptions options) => options with
    {
        Backend = parsed.GetValue(backend),
        Iterations = parsed.GetValue(iterations),
        PublishedForm = parsed.GetValue(publishedForm),
    };
}
