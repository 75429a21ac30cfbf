using HepBayes.Reporting.Charts;
using HepBayes.Reporting.Html;
using HepBayes.Reporting.Tests.Charts;

namespace HepBayes.Reporting.Tests.Html;

/// <summary>Made-up models and a made-up report, of the sizes that real ones have.</summary>
internal static class PageExamples
{
    public const string Hostile = "<script>window.injected = true</script>";

    /// <summary>
    /// Flows are written FROM>TO:label, with ! before an infection. Every state also dies at the rate mu.
    /// </summary>
    public static Dictionary<string, FlowDiagram> Models() =>
        new()
        {
            ["carriers"] = Model(
                "S Susceptible|V Vaccinated|*L Latent|*A Acute|*U Carrier, unaware of it|*C Known carrier|R Recovered",
                ">S:mu * omega|>V:mu * (1 - omega)|!>U:vertical|S>V:p|V>S:psi|!S>L:acute|!S>L:unknown|!S>L:known|"
                    + "L>A:sigma|A>U:q1 * gamma1|"
                    + "A>C:q2 * gamma1|A>R:(1 - q1 - q2) * gamma1|U>C:alpha|U>R:gamma2|C>R:gamma3|C>:d"
            ),
            ["treatment"] = Model(
                "S Susceptible|*E Exposed|*I Acute|*C Chronic|*T In treatment|R Recovered",
                ">S:Lambda|!S>E:(beta1 * I + beta2 * C + beta3 * T) * S / N|"
                    + "E>I:sigma|I>C:delta|I>R:gamma|I>T:k|C>T:alpha|T>C:rho|T>R:cure|R>S:waning"
            ),
            ["delay"] = Model(
                "S 易感者|*I 急性感染|*C 携带者|R 康复者",
                ">S:births|>R:vaccinated births|S>:infection|!>I:onset|!>C:vertical|I>C:q|I>R:gamma|C>R:r|S>R:p"
            ),
            ["dense"] = Model(
                "S|*E|*I|*C|R|V",
                ">S:b|>V:b v|!>C:b w C|!S>E:force|E>I:a|I>C:q g|I>R:(1 - q) g|C>R:g2|S>V:g3|V>S:psi|R>S:w|"
                    + "!V>E:breakthrough"
            ),
        };

    public static FlowDiagram AgeGroups(int groups)
    {
        var one = Models()["carriers"];
        var ages = Enumerable.Range(1, groups).ToList();
        return new(
            [.. ages.SelectMany(age => one.States.Select(state => state with { Name = state.Name + age }))],
            [
                .. ages.SelectMany(age =>
                    one.Arrows.Select(arrow =>
                        arrow with
                        {
                            From = arrow.From is null ? null : arrow.From + age,
                            To = arrow.To is null ? null : arrow.To + age,
                        }
                    )
                ),
                .. ages.SkipLast(1)
                    .SelectMany(age =>
                        one.States.Select(state => new FlowArrow(state.Name + age, state.Name + (age + 1), "ageing"))
                    ),
            ]
        );
    }

    /// <summary>Draws the figures into a run folder and returns the page that shows them.</summary>
    public static ReportPage Page(string runFolder)
    {
        var plots = Path.Combine(runFolder, ReportWriter.PlotsFolder);
        var charts = Examples.All();
        FigureBlock Shown(string name, string caption) => new(new Figure(charts[name]).Save(plots, name).Stem, caption);
        GalleryItem Item(string name, string kind, string description) =>
            new(
                name,
                kind,
                new Figure(new TraceChart(name, Examples.Chains(1.3, 0.03))).Save(plots, "trace-" + name).Stem,
                new Figure(new HistogramChart(name, Examples.Draws(1, 4000, 1.3, 0.03)))
                    .Save(plots, "histogram-" + name)
                    .Stem,
                description
            );
        string[] header =
        [
            "Quantity",
            "mean",
            "sd",
            "2.5%",
            "25%",
            "median",
            "75%",
            "97.5%",
            "MCSE",
            "Bulk ESS",
            "Tail ESS",
            "R-hat",
        ];
        var summary = TableBlock.OfNumbers(
            header,
            [
                .. "beta init_S recovery_time R0"
                    .Split(' ')
                    .Select(name => header.Select((_, k) => k == 0 ? name : "0.0012345").ToArray()),
            ]
        );
        var comparison = TableBlock.OfNumbers(
            ["Method", "R0", "新发病例"],
            [
                ["Posterior", "1.29 (1.24, 1.35)", "1,100,000"],
                ["Least squares", "1.31 (1.22, 1.37)", "1,090,000"],
            ],
            "Estimates"
        );
        return new(
            "Hepatitis B in China, 2004 to 2013",
            $"Yearly reported cases. {Hostile}",
            new(VerdictLevel.Good, "The chains converged.", ["The data do not determine gamma_1."])
        )
        {
            Headlines =
            [
                new("R0", "1.29", "95% interval 1.24 to 1.35"),
                new("P(R0 > 1)", "> 0.999"),
                new("Least squares", "1.31"),
                new("Published", "1.2861"),
            ],
            Sections =
            [
                new(
                    "comparison",
                    "Comparison",
                    [
                        new ParagraphBlock("The three estimates agree."),
                        comparison,
                        Shown("marked", "The posterior of R0."),
                    ]
                ),
                new(
                    "fit",
                    "The fit",
                    [Shown("fit", "Cases a year."), new WarningBlock("The model misses the count of 2008.")]
                ),
            ],
            Diagram = Models()["carriers"],
            Gallery =
            [
                Item("R0", "Derived", "Basic reproduction number"),
                Item("beta", "Parameter", "Transmission rate"),
                Item("传播率", "Parameter", Hostile),
            ],
            FurtherSections =
            [
                new(
                    "diagnostics",
                    "Diagnostics",
                    [summary, Shown("pairs", "Pairs."), new PreformattedBlock(new('x', 150))]
                ),
            ],
            Methods =
                "Adaptive Metropolis-Hastings ran 16 chains from seed 1 until every quantity had an effective "
                + "sample size of 2,000.",
            Command = "hepbayes fit china-hbv --seed 1",
        };
    }

    private static FlowDiagram Model(string states, string flows)
    {
        List<FlowState> boxes =
        [
            .. states
                .Split('|')
                .Select(text => new FlowState(
                    text.TrimStart('*')[..1],
                    text.TrimStart('*')[1..].Trim(),
                    text[0] == '*'
                )),
        ];
        var arrows = flows
            .Split('|')
            .Select(text => (Parts: text.TrimStart('!').Split('>', ':'), Infection: text[0] == '!'))
            .Select(flow => new FlowArrow(
                flow.Parts[0] is "" ? null : flow.Parts[0],
                flow.Parts[1] is "" ? null : flow.Parts[1],
                flow.Parts[2],
                flow.Infection
            ));
        return new(boxes, [.. arrows, .. boxes.Select(state => new FlowArrow(state.Name, null, "mu"))]);
    }
}
