namespace HepBayes.Reproduction.Equilibria;

/// <summary>A curve of steady states, in order along it.</summary>
/// <param name="Folds">Those of its points at which it turns back, so that two states meet and vanish.</param>
internal sealed record Branch(List<BranchPoint> Points, List<BranchPoint> Folds);

/// <summary>How far to follow a branch, and how closely.</summary>
/// <param name="MaxPositionStep">The longest step along the path of parameters.</param>
internal sealed record BranchLimits(double MinPosition, double MaxPosition, double MinInfected, double MaxPositionStep);

/// <summary>
/// Follows a branch of steady states round its folds. It steps in the plane of the path's position and the logarithm
/// of the number infected, and pins whichever of the two is moving (local parameterisation: Rheinboldt 1980).
/// </summary>
internal sealed class Continuation(EndemicEquations equations, BranchLimits limits)
{
    private const int MaxSteps = 500;
    private const double FirstStep = 0.1;

    /// <summary>Two folds closer than this in the logarithm of the number infected may be stepped over.</summary>
    private const double MaxStep = 0.25;

    /// <summary>Below this prevalence the equations are nearly linear, and steps may be long.</summary>
    private const double RareShare = 1e-6;
    private const double MaxStepWhileRare = 1.5;

    /// <summary>A branch that cannot be followed by steps this short has ended.</summary>
    private const double MinStep = 1e-3;

    /// <summary>
    /// The number infected is pinned unless it changes less than this beside the position. It is what passes folds.
    /// </summary>
    private const double MinSlopeToPin = 0.3;

    /// <summary>
    /// No infection multiplies a population by this, so a branch that passes it runs off to infinity.
    /// </summary>
    private const double MaxRise = 1e15;

    private const int GoldenSteps = 30;
    private const int MaxHalvings = 40;

    /// <summary>The branch through a point, both ways.</summary>
    public Branch Through(BranchPoint point)
    {
        var forwards = Follow(point, +1, null);
        var backwards = Follow(point, -1, forwards.Count > 1 ? forwards[1] : null);
        backwards.Reverse();
        List<BranchPoint> points = [.. backwards, .. forwards.Skip(1)];
        var folds = new List<BranchPoint>();
        for (var i = 1; i + 1 < points.Count; i++)
        {
            var before = points[i].Position - points[i - 1].Position;
            var after = points[i + 1].Position - points[i].Position;
            if (before * after < 0 && Math.Max(Math.Abs(before), Math.Abs(after)) > 1e-6)
            {
                points[i] = Fold(points[i - 1], points[i], points[i + 1]);
                folds.Add(points[i]);
            }
        }

        return new(points, folds);
    }

    /// <summary>The branch's steady states at one position.</summary>
    public IEnumerable<BranchPoint> At(Branch branch, double position) =>
        branch
            .Points.Zip(branch.Points.Skip(1))
            .Where(ends => (ends.First.Position - position) * (ends.Second.Position - position) <= 0)
            .Select(ends => Crossing(ends.First, ends.Second, position))
            .OfType<BranchPoint>();

    private static double Height(BranchPoint point) => Math.Log(point.Infected);

    private static double Distance(BranchPoint from, BranchPoint to) =>
        double.Hypot(to.Position - from.Position, Height(to) - Height(from));

    /// <param name="behind">
    /// The point that the branch comes from. Without one, it is begun in the given direction.
    /// </param>
    private List<BranchPoint> Follow(BranchPoint start, int direction, BranchPoint? behind)
    {
        List<BranchPoint> points = [start];
        var step = FirstStep;
        for (var tries = 0; tries < MaxSteps && step >= MinStep && IsWithinLimits(points[^1], start); tries++)
        {
            var here = points[^1];
            var next = behind is null ? FirstFrom(here, direction * step) : Next(behind, here, step);
            if (next is null || !(next.Infected > 0) || (Distance(here, next) > 3 * step && step >= 2 * MinStep))
            {
                step /= 2;
                continue;
            }

            points.Add(next);
            behind = here;
            var longest = next.Infected < RareShare * equations.System.SizeOf(next.States) ? MaxStepWhileRare : MaxStep;
            var sideways = Math.Abs(next.Position - here.Position) / Distance(here, next);
            step = Math.Min(Math.Min(2 * step, longest), limits.MaxPositionStep / sideways);
        }

        return points;
    }

    private bool IsWithinLimits(BranchPoint point, BranchPoint start) =>
        point.Position >= limits.MinPosition
        && point.Position <= limits.MaxPosition
        && point.Infected >= limits.MinInfected
        && point.Infected <= MaxRise * start.Infected;

    private BranchPoint? FirstFrom(BranchPoint here, double step)
    {
        var higher = equations.Correct(equations.WithInfected(here, here.Infected * Math.Exp(step)), Pinned.Infected);
        return higher is not null && Distance(here, higher) <= 3 * Math.Abs(step)
            ? higher
            : equations.Correct(here with { Position = here.Position + step }, Pinned.Position);
    }

    private BranchPoint? Next(BranchPoint behind, BranchPoint here, double step)
    {
        var guess = Between(behind, here, 1 + (step / Distance(behind, here)));
        var rise = Height(here) - Height(behind);
        if (Math.Abs(rise) >= MinSlopeToPin * Math.Abs(here.Position - behind.Position))
        {
            return equations.Correct(guess, Pinned.Infected)
                ?? (step < 8 * MinStep ? equations.Correct(guess, Pinned.Position) : null);
        }

        // A kink can turn a flat branch back with no warning, and only a step in the number infected gets round it.
        var raised = equations.WithInfected(here, here.Infected * Math.Exp(Math.Sign(rise) * step));
        return equations.Correct(guess, Pinned.Position)
            ?? (step < 8 * MinStep ? equations.Correct(raised, Pinned.Infected) : null);
    }

    /// <summary>
    /// A guess on the line through two points. States change geometrically, which keeps them positive.
    /// </summary>
    private BranchPoint Between(BranchPoint from, BranchPoint to, double share) =>
        equations.Point(
            [.. from.States.Zip(to.States, (a, b) => a > 0 && b > 0 ? a * Math.Pow(b / a, share) : b)],
            double.Lerp(from.Growth, to.Growth, share),
            double.Lerp(from.Position, to.Position, share)
        );

    /// <summary>The extreme position between the neighbours of a turning point, by golden-section search.</summary>
    private BranchPoint Fold(BranchPoint low, BranchPoint best, BranchPoint high)
    {
        var side = Math.Sign(best.Position - low.Position);
        for (var step = 0; step < GoldenSteps; step++)
        {
            if (Math.Abs(Height(low) - Height(best)) > Math.Abs(Height(high) - Height(best)))
            {
                (low, high) = (high, low);
            }

            if (equations.Correct(Between(best, high, (3 - Math.Sqrt(5)) / 2), Pinned.Infected) is not { } probe)
            {
                break;
            }

            if (side * (probe.Position - best.Position) > 0)
            {
                low = best;
                best = probe;
            }
            else
            {
                high = probe;
            }
        }

        return best;
    }

    /// <summary>
    /// Near a fold Newton's method may find the other state, so the segment is halved until it does not.
    /// </summary>
    private BranchPoint? Crossing(BranchPoint from, BranchPoint to, double position)
    {
        for (var halving = 0; halving < MaxHalvings && from.Position != to.Position; halving++)
        {
            var guess = Between(from, to, (position - from.Position) / (to.Position - from.Position));
            var found = equations.Correct(guess with { Position = position }, Pinned.Position);
            var slack = 1e-6 + (0.1 * Math.Abs(to.Position - from.Position) * (halving > 2 ? 1 : 0));
            if (
                found is not null
                && Math.Abs(Height(found) - ((Height(from) + Height(to)) / 2))
                    <= (Math.Abs(Height(to) - Height(from)) / 2) + slack
            )
            {
                return found;
            }

            var middle = Between(from, to, 0.5);
            if (
                (equations.Correct(middle, Pinned.Infected) ?? equations.Correct(middle, Pinned.Position))
                is not { } split
            )
            {
                return null;
            }

            (from, to) = (from.Position - position) * (split.Position - position) <= 0 ? (from, split) : (split, to);
        }

        return null;
    }
}
