using HepBayes.Solving.Lanes;
using HepBayes.Symbolic;
using static HepBayes.Symbolic.Expr;

namespace HepBayes.Solving;

/// <summary>
/// One adaptive Dormand-Prince 5(4) step as expressions, with the model's rates inlined at every stage. Each lane has
/// its own time and step size, and a lane that has reached its stop is left exactly as it is.
/// </summary>
internal sealed class DormandPrince
{
    private const double MaxGrowth = 5,
        MinGrowth = 0.2;

    /// <summary>
    /// Below the usual 0.9, since the rough root may overshoot. Measured on five studies: china-hcv takes 7% fewer
    /// steps than at 0.9, and no other takes over 3% more.
    /// </summary>
    private const double Safety = 0.85;

    /// <summary>A squared error below this says no more about the next step than this does.</summary>
    private const double LeastRemembered = 1e-4;

    /// <summary>What turns <see cref="Op.RoughRoot"/> into the inverse of an eighth root.</summary>
    private static readonly double RootScale = Math.Pow(2, 638.875);

    /// <summary>The steps that each stop or pulse adds to a solve's budget.</summary>
    public const double StepsPerStop = 30;

    public static readonly double[][] Tableau =
    [
        [1.0 / 5],
        [3.0 / 40, 9.0 / 40],
        [44.0 / 45, -56.0 / 15, 32.0 / 9],
        [19372.0 / 6561, -25360.0 / 2187, 64448.0 / 6561, -212.0 / 729],
        [9017.0 / 3168, -355.0 / 33, 46732.0 / 5247, 49.0 / 176, -5103.0 / 18656],
        [35.0 / 384, 0, 500.0 / 1113, 125.0 / 192, -2187.0 / 6784, 11.0 / 84],
    ];

    public static readonly double[] ErrorWeights =
    [
        71.0 / 57600,
        0,
        -71.0 / 16695,
        71.0 / 1920,
        -17253.0 / 339200,
        22.0 / 525,
        -1.0 / 40,
    ];

    /// <summary>
    /// The fourth-order interpolant of Hairer, Nørsett and Wanner, Solving Ordinary Differential Equations I, II.6.
    /// </summary>
    public static readonly double[] DenseWeights =
    [
        -12715105075.0 / 11282082432,
        0,
        87487479700.0 / 32700410799,
        -10690763975.0 / 1880347072,
        701980252875.0 / 199316789632,
        -1453857185.0 / 822651844,
        69997945.0 / 29380423,
    ];

    private readonly Equations equations;
    private readonly SolverSlots slots;

    /// <summary>The factor in the next step's size that does not come from the present step's error.</summary>
    private readonly Slots caution;

    /// <param name="inStages">
    /// Whether a <see cref="Stages.StagedStepper"/> takes the steps. It keeps the slopes itself.
    /// </param>
    public DormandPrince(Equations equations, SolverSlots slots, bool inStages = false)
    {
        (this.equations, this.slots) = (equations, slots);
        caution = slots.Layout.Take();
        LagValues = slots.Layout.Take(StageTimes.Length * equations.Lags.Length);
        FirstSlope =
            inStages || equations.Clocks.Length > 0 || equations.Rates.Any(rate => rate.Has(Uses.Column | Uses.Lag))
                ? null
                : slots.Layout.Take(equations.Rates.Length);
    }

    /// <summary>The distinct times of the stages, as fractions of the step.</summary>
    public static double[] StageTimes { get; } = [0, 1.0 / 5, 3.0 / 10, 4.0 / 5, 8.0 / 9, 1];

    /// <summary>Every lag's value at the first stage time, then at the second, and so on.</summary>
    public Slots LagValues { get; }

    public bool FloorsMayRise => Enumerable.Range(0, slots.Floors.Count).Any(MayRise);

    /// <summary>The last stage of a step is the first of the next, unless the rates can jump between them.</summary>
    public Slots? FirstSlope { get; }

    public Expr IsActive => Active(slots.Time, slots.StepsLeft);

    /// <summary>
    /// The steps after which the stiff method becomes the cheaper one, about. A tighter tolerance needs more of either.
    /// </summary>
    public static double Budget(Equations equations, int stops) =>
        Math.Ceiling((3000 + (StepsPerStop * stops)) * equations.Effort);

    /// <summary>What a solve must set before its first step.</summary>
    /// <param name="stops">How many times the solve stops, each of which takes a step.</param>
    public IEnumerable<Assignment> Begin(int stops)
    {
        var values = equations.States.Zip(equations.Initial).Append((Time, equations.Start)).ToDictionary();
        return
        [
            slots.Step.Set(equations.Span / 200),
            caution.Set(Safety * RootScale),
            slots.StepsLeft.Set(Budget(equations, stops)),
            .. FirstSlope?.Set(equations.Rates.Substitute(values)) ?? [],
        ];
    }

    /// <summary>The size of the step to try, and the time at which it ends.</summary>
    public (Expr Size, Expr End) Plan()
    {
        Expr now = slots.Time,
            wish = slots.Step;
        var target = slots
            .Switches.All()
            .Aggregate((Expr)slots.Stop, (nearest, time) => If((time > now) & (time < nearest), time, nearest));
        if (double.IsFinite(equations.LongestStep))
        {
            wish = Lesser(wish, equations.LongestStep);
        }

        // A step longer than a delay has to be iterated, which is worth it only if it is several times longer.
        wish = slots
            .Delays.All()
            .Aggregate(wish, (size, delay) => If((size > delay) & (size < 4 * delay), delay, size));

        // Two even steps are more accurate than a full one and a sliver.
        var remaining = target - now;
        var isLast = remaining <= 1.05 * wish;
        var size = If(isLast, remaining, Lesser(wish, 0.5 * remaining));
        return (size, If(isLast, target, now + size));
    }

    public Attempt Try(Expr size)
    {
        var y = slots.Y.All();
        var (rates, guards) = (slots.Hoist(equations.Rates), slots.Hoist(equations.StateSwitches.Guards));
        List<Expr[]> slopes = [FirstSlope?.All() ?? AtStage(rates, y, 0, size)];
        List<Expr[]> guardValues = [AtStage(guards, y, 0, size)];
        var next = y;
        foreach (var weights in Tableau)
        {
            next = [.. y.Select((value, i) => value + (size * Combined(weights, slopes, i)))];
            var stage = Math.Min(slopes.Count, StageTimes.Length - 1);
            slopes.Add(AtStage(rates, next, stage, size));
            guardValues.Add(AtStage(guards, next, stage, size));
        }

        var interpolants = equations.LaggedStates.SelectMany(i =>
        {
            var change = next[i] - y[i];
            var bend = (size * slopes[0][i]) - change;
            return new[]
            {
                y[i],
                change,
                bend,
                change - (size * slopes[^1][i]) - bend,
                size * Combined(DenseWeights, slopes, i),
            };
        });

        // The divisions need only the new state, so they run while the last stage is being computed.
        var squares = y.Select((value, i) => ErrorScale(size, Floor(i), value, next[i]))
            .Select((weight, i) => weight * Combined(ErrorWeights, slopes, i))
            .Select(ratio => ratio * ratio);
        var error = SquaredError(Sum(squares.Chunk(3).Select(Sum)), next);
        return new(next, slopes[^1], error, NearsThreshold(guardValues), [.. interpolants]);
    }

    /// <summary>What turns a state's weighted slopes into its error over its tolerance.</summary>
    public Expr ErrorScale(Expr size, Expr floor, Expr before, Expr after) =>
        size / (floor + (0.5 * equations.Tolerance * (Abs(before) + Abs(after))));

    /// <summary>The mean of the squares with this sum, or NaN if the step leaps a pole.</summary>
    public Expr SquaredError(Expr sumOfSquares, Expr[] next) =>
        equations.Poles.Length == 0
            ? sumOfSquares * (1.0 / next.Length)
            : If(
                Sum(
                    equations.Poles.Select(
                        (pole, i) => Pole.IsCrossed(slots.Y[pole.State], next[pole.State], slots.PoleOffsets[i])
                    )
                ),
                double.NaN,
                sumOfSquares * (1.0 / next.Length)
            );

    public Expr Accepts(Attempt attempt) => IsActive & (attempt.SquaredError <= 1) & !attempt.NearsThreshold;

    /// <summary>
    /// Takes the step where its error allows, and chooses the next size. The condition says which lanes have further to
    /// go.
    /// </summary>
    public (IEnumerable<Assignment> Assignments, Expr Continues) Commit(Expr size, Expr end, Attempt attempt)
    {
        var accepted = Accepts(attempt);
        var (control, continues) = Control(size, end, attempt);
        var rising = Enumerable.Range(0, slots.Floors.Count).Where(MayRise);
        IEnumerable<Assignment> assignments =
        [
            .. slots.Y.Set(attempt.Next.Select((value, i) => If(accepted, value, slots.Y[i]))),
            .. rising.Select(i => new Assignment(slots.Floors.First + i, Floor(i))),
            .. FirstSlope?.Set(attempt.LastSlope.Select((value, i) => If(accepted, value, FirstSlope[i]))) ?? [],
            .. control,
        ];
        return (assignments, continues);
    }

    /// <summary>The part of <see cref="Commit"/> that concerns the time and the step's size.</summary>
    public (Assignment[] Assignments, Expr Continues) Control(Expr size, Expr end, Attempt attempt)
    {
        var givesUp = IsActive & (attempt.SquaredError <= 1) & attempt.NearsThreshold;
        var accepted = Accepts(attempt);

        // A PI controller (Gustafsson 1991): the size goes as this error to the -1/4 and the last to the 1/16. Where
        // stability limits the steps, the first factor alone has one in five refused, and with 1/8 in the second the
        // size of some models' steps swings. The root is rough because the next step waits on this arithmetic.
        var root = Apply(Op.RoughRoot, attempt.SquaredError);
        var ideal = caution * root;
        var remembered = Lesser(RootScale * root, Math.Pow(LeastRemembered, -0.125));
        var next = If(
            ideal >= MaxGrowth,
            If(MaxGrowth * size > slots.Step, MaxGrowth * size, slots.Step),
            size * If(ideal > MinGrowth, ideal, MinGrowth)
        );
        var time = If(accepted, end, slots.Time);
        var left = If(
            IsActive,
            If(next > 1e-14 * (slots.Time + (Expr)(1e-9 * equations.Span)), slots.StepsLeft - One, 0),
            slots.StepsLeft
        );
        left = If(givesUp, 0, left);
        Assignment[] assignments =
        [
            slots.Time.Set(time),
            slots.Step.Set(If(IsActive, next, slots.Step)),
            slots.StepsLeft.Set(left),
            caution.Set(If(accepted, Safety * RootScale / Sqrt(Sqrt(remembered)), caution)),
        ];
        return (assignments, Active(time, left));
    }

    private static Expr Lesser(Expr a, Expr b) => If(a < b, a, b);

    private static Expr Combined(double[] weights, List<Expr[]> slopes, int i) =>
        Sum(weights.Select((weight, stage) => weight * slopes[stage][i]));

    /// <summary>
    /// Whether any guard comes nearer to zero than half the way it has moved. That is so before it crosses, even if it
    /// does so only between two stages.
    /// </summary>
    public static Expr NearsThreshold(List<Expr[]> stages) =>
        stages
            .SelectMany(stage =>
                stage.Zip(stages[0], (now, first) => If(first < 0, -now, now) <= 0.5 * Abs(now - first))
            )
            .DefaultIfEmpty(Zero)
            .Aggregate((any, near) => any | near);

    /// <summary>
    /// Whether steps must see if a state has risen. An estimated initial value is not zero, so fits skip that.
    /// </summary>
    private bool MayRise(int i) =>
        equations.Jumps[i] != equations.States[i]
        || (
            equations.Initial[i] is { IsConstant: true } start
                ? Math.Abs(start.Value) < Equations.NoOne
                : equations.IsExacting
        );

    private Expr Floor(int i) =>
        i >= slots.Floors.Count ? slots.AbsoluteTolerance
        : MayRise(i) ? ErrorFloor.Next(slots.Floors[i], slots.Y[i], slots.AbsoluteTolerance, equations.RisenFloors[i])
        : slots.Floors[i];

    /// <summary>The model time after a share of the step.</summary>
    private Expr TimeAt(double share, Expr size) => equations.Start + (slots.Time + (share * size));

    private Expr Active(Expr time, Expr stepsLeft) => (time < slots.Stop) & (stepsLeft > 0);

    private Expr[] AtStage(Expr[] expressions, Expr[] y, int stage, Expr size)
    {
        var values = equations
            .States.Zip(y)
            .Concat(equations.Lags.Select((lag, i) => (lag, LagValues[(stage * equations.Lags.Length) + i])))
            .ToDictionary();
        values[Time] = TimeAt(StageTimes[stage], size);
        values[SwitchTimes.Middle] = TimeAt(0.5, size);
        return expressions.Substitute(values);
    }

    /// <param name="SquaredError">The mean square of the error over its tolerance: at most 1 for a good step.</param>
    /// <param name="NearsThreshold">
    /// Whether a switch on a state may lie in the step. The lane then gives up, and is solved alone.
    /// </param>
    /// <param name="Interpolants">The coefficients that <see cref="History"/> keeps for each lagged state.</param>
    internal sealed record Attempt(
        Expr[] Next,
        Expr[] LastSlope,
        Expr SquaredError,
        Expr NearsThreshold,
        Expr[] Interpolants
    );
}
