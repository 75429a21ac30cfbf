using HepBayes.Inference;
using HepBayes.Inference.LeastSquares;
using HepBayes.Language;
using HepBayes.Reporting.Views;
using HepBayes.Runs;
using HepBayes.Sampling;

namespace HepBayes.Workflows.Fits;

/// <summary>
/// Puts the least-squares point beside a posterior. It never makes a fit fail, nor take much more than twice as long.
/// </summary>
internal static class LeastSquaresStep
{
    private const string Stopped = "Least squares was stopped before it had an estimate. hepbayes lsq gives one.";

    /// <summary>From here on a wide search takes several times as long as the sampling.</summary>
    private const int ManyUnknowns = 25;

    private const string Brief =
        "With so many unknowns, least squares only descended from the posterior's best draws. "
        + "Other points may fit as well or better: hepbayes lsq searches widely.";

    private static readonly TimeSpan ShortestAllowance = TimeSpan.FromSeconds(20);

    /// <param name="timeLeft">Of the command's time limit.</param>
    public static RunOutcome AddTo(
        RunOutcome outcome,
        StudyDefinition study,
        FitResult fitted,
        SamplerSettings settings,
        TimeSpan timeLeft
    )
    {
        if (fitted.Result.Stop == StopReason.Cancelled || study.Series.Count == 0)
        {
            return outcome;
        }

        if (timeLeft <= TimeSpan.Zero)
        {
            return outcome with { LeastSquaresNotes = [Stopped] };
        }

        var allowance = ShortestAllowance + outcome.Warmup.Time + outcome.Sampling.Time;
        using var stop = CancellationTokenSource.CreateLinkedTokenSource(settings.Cancellation);
        stop.CancelAfter(allowance < timeLeft ? allowance : timeLeft);
        try
        {
            var search = LeastSquaresSettings.Quick with
            {
                Threads = settings.Threads,
                Cancellation = stop.Token,
                Posterior = fitted.Draws,
                IsBrief = study.Priors.Count >= ManyUnknowns,
            };
            var fit = BestFit.Find(new(study, Criterion.Counts, fitted.Target, stop.Token), search);
            string[] notes = search.IsBrief ? [BestFitNotes.Objective(fit), Brief] : [.. BestFitNotes.Of(fit)];
            return outcome with { LeastSquares = fit.Estimates, LeastSquaresNotes = notes };
        }
        catch (InputException refusal)
        {
            return outcome with
            {
                LeastSquaresNotes = [$"There is no least-squares estimate. {refusal.Problems[0].Message}"],
            };
        }
        catch (OperationCanceledException)
        {
            return outcome with { LeastSquaresNotes = [Stopped] };
        }
    }
}
