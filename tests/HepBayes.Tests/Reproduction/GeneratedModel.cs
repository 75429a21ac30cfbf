using System.Globalization;

namespace HepBayes.Tests.Reproduction;

/// <summary>Ways of typing one model that must not change its R0.</summary>
/// <param name="People">A factor on every number of people.</param>
/// <param name="Time">A factor on every rate.</param>
/// <param name="Shuffle">The seed of an order of the lines, or 0 for the order in which they were made.</param>
internal sealed record Typing(
    bool AsEquations = false,
    bool WithCounter = false,
    double People = 1,
    double Time = 1,
    int Shuffle = 0,
    double Phase = 0
);

/// <summary>
/// A random compartment model, which can be typed in several ways. The parameter b multiplies all infection.
/// </summary>
internal sealed class GeneratedModel
{
    public const double Period = 25;

    /// <summary>So few that no growth in a test's run depletes anyone.</summary>
    private const double SeedShare = 1e-150;

    private readonly Random random;
    private readonly List<(string Name, double Value, int Time, int People)> parameters = [];
    private readonly List<(string Name, double Initial, int Host)> states = [];
    private readonly List<(string From, string To, string Rate, bool IsInfection)> flows = [];
    private readonly List<string> lets = [];
    private readonly List<string> infected = [];
    private readonly bool isMassAction;
    private readonly bool isSeasonal;
    private readonly Demography demography;
    private readonly int hosts;

    public GeneratedModel(int seed)
    {
        random = new(seed);
        hosts = Chance(0.35) ? 2 : 1;
        demography = (Demography)random.Next(4);
        isMassAction = demography != Demography.Growing && Chance(0.5);
        isSeasonal = Chance(0.25);
        Rate("growth", demography == Demography.Growing ? Between(0.005, 0.03) : 0);
        Number("amplitude", Between(0.1, 0.9));
        parameters.Add(("period", Period, -1, 0));
        for (var host = 0; host < hosts; host++)
        {
            AddHost(host);
        }
    }

    private enum Demography
    {
        Closed,
        Balanced,
        Recruiting,
        Growing,
    }

    public bool IsSeasonal => isSeasonal;

    public bool IsGrowing => demography == Demography.Growing;

    /// <summary>
    /// Whether every infection is followed by a way back to the susceptible, so that R0 above 1 makes it endemic.
    /// </summary>
    public bool IsReplenished { get; private set; } = true;

    /// <summary>The states of each host whose total the equations conserve, with that total.</summary>
    public IEnumerable<(string[] States, double Total)> Conserved =>
        from state in states
        where state.Host >= 0 && demography is Demography.Closed or Demography.Balanced
        group state by state.Host into host
        select (host.Select(s => s.Name).ToArray(), host.Sum(s => s.Initial));

    public string Text(Typing typing) => Write(typing, state => state.Initial, "0");

    /// <summary>The model with everyone susceptible, and a brief seed of infection from outside.</summary>
    public string Seeded() =>
        Write(
            new(),
            state =>
                state.Name[0] == 'S' ? states.Where(s => s.Host == state.Host && s.Name[0] != 'V').Sum(s => s.Initial)
                : state.Name[0] == 'V' ? state.Initial
                : SeedShare,
            $"if(0 <= t < 1, {Text(SeedShare)}, 0)"
        );

    private static string Text(double value) => value.ToString("R", CultureInfo.InvariantCulture);

    private bool Chance(double probability) => random.NextDouble() < probability;

    private double Between(double low, double high) => low * Math.Pow(high / low, random.NextDouble());

    private string Number(string name, double value, int time = 0, int people = 0)
    {
        parameters.Add((name, value, time, people));
        return name;
    }

    private string Rate(string name, double value) => Number(name, value, time: 1);

    private string State(string name, double initial, int host, bool isInfected = false)
    {
        states.Add((name, initial, host));
        infected.AddRange(isInfected ? [name] : []);
        return name;
    }

    private void AddHost(int h)
    {
        var size = Between(1e3, 1e6);
        var mu = Rate($"mu{h}", demography == Demography.Closed ? 0 : Between(0.02, 0.05));
        var s = State($"S{h}", 0.6 * size, h);
        var r = State($"R{h}", Between(0.01, 0.3) * size, h);
        var i = State($"I{h}", Between(0.01, 0.05) * size, h, isInfected: true);
        var inflow = AddLatency(h, size, mu, AddInfection(h, size));
        var infectious = i;
        if (Chance(0.15) && !inflow.Rate.Contains("lag("))
        {
            var duration = Number($"duration{h}", Between(2, 6), time: -1);
            flows.Add((i, r, $"exp(-{mu} * {duration}) * lag({inflow.Rate}, {duration})", false));
        }
        else if (Chance(0.3))
        {
            var c = State($"C{h}", Between(0.01, 0.1) * size, h, isInfected: true);
            var (gamma, q) = (Rate($"gamma{h}", Between(0.2, 0.8)), Number($"q{h}", Between(0.1, 0.9)));
            flows.Add((i, c, $"{q} * {gamma} * {i}", false));
            flows.Add((i, r, $"(1 - {q}) * {gamma} * {i}", false));
            flows.Add((c, r, $"{Rate($"clear{h}", Between(0.1, 0.2))} * {c}", false));
            infectious += $" + {Number($"relative{h}", Between(0.1, 1))} * {c}";
        }
        else
        {
            flows.Add((i, r, $"{Rate($"gamma{h}", Between(0.2, 0.8))} * {i}", false));
        }

        if (Chance(0.25))
        {
            var w = State($"W{h}", Between(0.1, 50) * size, -1, isInfected: true);
            flows.Add((null, w, $"{Rate($"shed{h}", Between(0.05, 20))} * {i}", false));
            flows.Add((w, null, $"{Rate($"decay{h}", Between(0.2, 1))} * {w}", false));
            infectious += $" + {Number($"water{h}", Between(0.01, 0.3))} * {w}";
        }

        flows.Add((inflow.From, i, inflow.Rate, inflow.From == s));
        lets.Add($"let infectious{h} = {infectious}");
        AddDemography(h, size, mu);
    }

    /// <summary>Returns the name of the incidence. A second host infects the first, and may infect itself.</summary>
    private string AddInfection(int h, double size)
    {
        var sources =
            hosts == 1 ? [h]
            : Chance(0.5) ? [1 - h]
            : new[] { 0, 1 };
        var forces = sources.Select(from =>
            isMassAction
                ? $"{Number($"beta{h}{from}", Between(0.3, 1) / size, 1, -1)} * infectious{from}"
                : $"{Rate($"beta{h}{from}", Between(0.3, 1))} * infectious{from} / N{from}"
        );
        var season = isSeasonal ? " * (1 + amplitude * cos(2 * pi * (t / period - phase)))" : "";
        lets.Add($"let incidence{h} = (b * ({string.Join(" + ", forces)}){season} + seed) * S{h}");
        return $"incidence{h}";
    }

    /// <summary>Adds up to two latent stages, each exponential or fixed, and returns what leaves the last.</summary>
    private (string From, string Rate) AddLatency(int h, double size, string mu, string incidence)
    {
        var inflow = (From: $"S{h}", Rate: incidence);
        for (var stage = random.Next(3); stage > 0; stage--)
        {
            var e = State($"E{h}{stage}", Between(0.001, 0.03) * size, h, isInfected: true);
            flows.Add((inflow.From, e, inflow.Rate, inflow.From[0] == 'S'));
            var tau = Number($"tau{h}{stage}", Between(1, 4), time: -1);
            inflow = (e, Chance(0.25) ? $"exp(-{mu} * {tau}) * lag({inflow.Rate}, {tau})" : $"{e} / {tau}");
        }

        return inflow;
    }

    private void AddDemography(int h, double size, string mu)
    {
        var wanes = Chance(0.5);
        IsReplenished &= wanes || demography != Demography.Closed;
        flows.AddRange(wanes ? [($"R{h}", $"S{h}", $"{Rate($"wane{h}", Between(0.02, 0.3))} * R{h}", false)] : []);
        var births = demography switch
        {
            Demography.Closed => null,
            Demography.Recruiting => Number($"recruits{h}", Between(0.01, 0.1) * size, 1, 1),
            _ => $"({mu} + growth) * N{h}",
        };
        if (Chance(0.4))
        {
            var v = State($"V{h}", Between(0.01, 0.3) * size, h);
            flows.Add(($"S{h}", v, $"{Rate($"vaccinate{h}", Between(0.01, 0.1))} * S{h}", false));
            flows.Add((v, $"S{h}", $"{Rate($"lapse{h}", Between(0.03, 0.2))} * {v}", false));
            if (births is not null && Chance(0.5))
            {
                flows.Add((null, v, $"{Number($"cover{h}", Between(0.1, 0.8))} * {births}", false));
                births = $"(1 - cover{h}) * {births}";
            }
        }

        var own = states.Where(state => state.Host == h).Select(state => state.Name).ToList();
        lets.Add($"let N{h} = {string.Join(" + ", own)}");
        flows.AddRange(
            births is null
                ? []
                : [(null, $"S{h}", births, false), .. own.Select(x => (x, (string)null, $"{mu} * {x}", false))]
        );
    }

    private string Write(Typing typing, Func<(string Name, double Initial, int Host), double> initial, string seed)
    {
        var all = flows.ToList();
        var names = states.Select(state => (state.Name, Value: initial(state))).ToList();
        if (typing.WithCounter)
        {
            names.Add(("Count", 0.4 * states[0].Initial));
            all.Add((null, "Count", flows.First(flow => flow.To == "I0").Rate, false));
        }

        string Term((string From, string To, string Rate, bool IsInfection) flow, string state) =>
            flow.To != state ? $" - ({flow.Rate})"
            : flow.IsInfection ? $" + new({flow.Rate})"
            : $" + {flow.Rate}";
        var dynamics = typing.AsEquations
            ? names.Select(x =>
                $"{x.Name}' = 0"
                + string.Concat(all.Where(f => f.From == x.Name || f.To == x.Name).Select(f => Term(f, x.Name)))
            )
            : all.Select(flow =>
                $"{(flow.IsInfection ? "infection" : "flow")}: {flow.From} -> {flow.To} = {flow.Rate}"
            );
        string[] lines =
        [
            "param b = 1",
            $"param phase = {Text(typing.Phase)}",
            $"let seed = {seed}",
            .. parameters.Select(p =>
                $"param {p.Name} = {Text(p.Value * Math.Pow(typing.Time, p.Time) * Math.Pow(typing.People, p.People))}"
            ),
            .. names.Select(state => $"state {state.Name} = {Text(state.Value * typing.People)}"),
            $"infected {string.Join(", ", infected)}",
            .. lets,
            .. dynamics,
        ];
        if (typing.Shuffle != 0)
        {
            new Random(typing.Shuffle).Shuffle(lines);
        }

        return string.Join('\n', lines);
    }
}
