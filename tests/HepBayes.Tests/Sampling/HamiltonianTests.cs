using HepBayes.Errors;
using HepBayes.Inference;
using HepBayes.Language;
using HepBayes.Sampling;
using MathNet.Numerics.Distributions;
using static System.FormattableString;

namespace HepBayes.Tests.Sampling;

/// <summary>Whole runs of the Hamiltonian kernel, against closed forms and quadrature.</summary>
public sealed class HamiltonianTests
{
    private const double Allowed = 4;

    private static readonly SamplerSettings Auto = new() { Threads = 1, MaxTime = TimeSpan.FromSeconds(120) };
    private static readonly SamplerSettings Forced = Auto with { Kind = SamplerKind.Hamiltonian };

    /// <summary>The eight schools of Rubin (1981).</summary>
    private static readonly double[] Effects = [28, 8, -3, 7, -1, 1, 18, 12],
        Errors = [15, 10, 16, 11, 9, 11, 10, 18];

    [Theory]
    [InlineData("centred", 1)]
    [InlineData("centred", 0.02)]
    [InlineData("non-centred", 1)]
    [InlineData("non-centred", 0.02)]
    public void A_hierarchy_is_right_in_both_tails_however_it_is_typed_and_however_strong_the_data(
        string form,
        double errorFactor
    )
    {
        var fit = Fitting.Run(Schools(form, errorFactor), Auto with { Ess = 8000 });
        Assert.True(fit.Result is { Converged: true, Paths: not null });
        Assert.InRange(fit.Result.Sampling.Proposals, 0, 60 * 8000);
        foreach (var p in new[] { 0.01, 0.5, 0.99 })
        {
            Assert.InRange(ZScore(fit, "tau", SchoolsQuantile(p, errorFactor), p), 0, Allowed);
        }

        Assert.True(ZScore(fit, "tau", SchoolsQuantile(0.02, errorFactor), 0.01) > Allowed);
    }

    [Theory]
    [InlineData("normal(0, exp(v / 2))")]
    [InlineData("student_t(5, v, exp(v / 2))")]
    [InlineData("normal(0, exp(v / 2)) in (0, inf)")]
    [InlineData("lognormal(v, exp(v / 4))")]
    [InlineData("exponential(exp(v))")]
    [InlineData("gamma(1 + exp(v), 1 + exp(v))")]
    [InlineData("beta(1 + exp(v), 2 + exp(v))")]
    public void A_funnel_of_any_family_is_filled_to_its_neck(string prior)
    {
        var members = Enumerable.Range(0, 6).Select(i => $"param x{i}\nx{i} ~ {prior}\n");
        var fit = Fitting.Run(Hb.Load("v ~ normal(0, 2)\n" + string.Concat(members)), Auto);
        Assert.True(fit.Result is { Converged: true, Paths: not null });
        Assert.All([0.01, 0.5, 0.99], p => Assert.InRange(ZScore(fit, "v", Normal.InvCDF(0, 2, p), p), 0, Allowed));
    }

    /// <summary>At an ESS of 8,000 the chains visit the deepest quantile too seldom to have a standard error.</summary>
    [Fact]
    public void Without_gradients_interweaving_fills_the_neck_and_resumes_to_the_same_draws()
    {
        var (sink, settings) = (new MemorySink(), Auto with { Kind = SamplerKind.Mixture, Ess = 50_000 });
        var fit = Fitting.Run(Schools("centred", 1), settings with { Checkpoints = sink });
        Assert.Contains(fit.Result.Acceptance, move => move is { Move: "interweaving", Rate: > 0.2 });
        Assert.All([0.002, 0.01, 0.5], p => Assert.InRange(ZScore(fit, "tau", SchoolsQuantile(p, 1), p), 0, Allowed));
        var saved = new MemoryStream(sink.Saved[^3]);
        Assert.Equal(
            fit.Result.Points,
            Sampler.Run(fit.Target, settings with { Threads = 2, ResumeFrom = saved }).Points
        );
    }

    [Fact]
    public void Paths_bounce_off_walls_and_keep_the_order_statistics()
    {
        const int Count = 6;
        var priors = Enumerable.Range(1, Count).Select(i => $"param x{i}\nx{i} ~ uniform(0, 1)\n");
        var walls = Enumerable.Range(2, Count - 1).Select(i => $"require x{i - 1} < x{i}\n");
        var fit = Fitting.Run(Hb.Load(string.Concat(priors.Concat(walls))), Forced);
        Assert.True(fit.Result is { Converged: true, Acceptance: [{ Rate: > 0.4 }, ..] });
        for (var i = 1; i <= Count; i++)
        {
            Assert.InRange(ZScore(fit, $"x{i}", Beta.InvCDF(i, Count + 1 - i, 0.2), 0.2), 0, Allowed);
        }
    }

    [Fact]
    public void The_metric_of_a_normal_target_makes_its_draws_cheap_whatever_its_shape()
    {
        var priors = Enumerable.Range(0, 30).Select(i => $"x{i} ~ normal(0, 10)\n");
        var links = Enumerable.Range(1, 29).Select(i => $"observe y ~ normal(x{i} - x{i - 1}, 0.01)\n");
        var fit = Fitting.Run(
            Hb.Load("data \"d.csv\" by time\n" + string.Concat(priors.Concat(links)), "time,y\n1,0\n"),
            Auto
        );
        Assert.True(fit.Result is { Converged: true, Paths: { Divergences: 0, Steps: < 5, Starts: 32, Arrivals: 32 } });
        Assert.InRange(ZScore(fit, "x0", Normal.InvCDF(0, 10 / Math.Sqrt(30), 0.1), 0.1), 0, Allowed);
    }

    [Fact]
    public void Draws_depend_neither_on_threads_nor_on_where_a_run_was_resumed()
    {
        var target = new StudyTarget(Schools("centred", 0.3));
        var (sink, settings) = (new MemorySink(), Auto with { Ess = 300, Chains = 11 });
        var whole = Sampler.Run(target, settings with { Checkpoints = sink });
        Assert.True(sink.Saved.Count > 4);
        Assert.Equal(whole.Points, Sampler.Run(target, settings with { Threads = 5 }).Points);
        Assert.All(sink.Saved, saved =>
        {
            var resumed = Sampler.Run(target, settings with { Threads = 2, ResumeFrom = new MemoryStream(saved) });
            Assert.Equal(whole.Points, resumed.Points);
            Assert.Equal(whole.Paths, resumed.Paths);
        });
    }

    [Fact]
    public void A_run_cancelled_between_any_two_paths_resumes_to_the_same_draws()
    {
        var settings = Forced with { Ess = 200 };
        var target = new KnownTarget(2, x => KnownTarget.Bell(x[0], x[1], 0.5)) { PriorSd = 1 };
        var whole = Sampler.Run(new NumericalGradient(target), settings);
        for (var stopAt = 1500; stopAt < 60_000; stopAt += 6001)
        {
            using var cancellation = new CancellationTokenSource();
            var (sink, calls) = (new MemorySink(), 0);
            double Counted(ReadOnlySpan<double> x)
            {
                if (Interlocked.Increment(ref calls) == stopAt)
                {
                    cancellation.Cancel();
                }

                return target.LogLikelihood(x);
            }

            Sampler.Run(
                new NumericalGradient(target with { LogLikelihood = Counted }),
                settings with
                {
                    Threads = 2,
                    Checkpoints = sink,
                    Cancellation = cancellation.Token,
                }
            );
            var saved = new MemoryStream(sink.Saved[^1]);
            Assert.Equal(
                whole.Points,
                Sampler.Run(new NumericalGradient(target), settings with { ResumeFrom = saved }).Points
            );
        }
    }

    [Fact]
    public void Separate_modes_are_left_to_the_mixture_and_are_never_called_converged_by_paths()
    {
        var study = Hb.Load(
            "s ~ lognormal(0, 0.2)\nx ~ normal(0.5, 2)\n"
                + string.Concat("abc".Select(name => $"param {name}\n{name} ~ normal(0, s)\n"))
                + "data \"d.csv\" by time\nobserve y ~ normal(x^2, 0.1)",
            "time,y\n1,4\n"
        );
        var sink = new MemorySink();
        var fit = Fitting.Run(study, Auto with { Checkpoints = sink });
        Assert.True(fit.Result is { Converged: true, Paths: null });
        Assert.InRange(ZScore(fit, "x", 0, 1 / (1 + Math.Exp(0.5))), 0, Allowed);
        Assert.Equal(
            fit.Result.Points,
            Fitting.Run(study, Auto with { ResumeFrom = new MemoryStream(sink.Saved[0]) }).Result.Points
        );
        Assert.False(Fitting.Run(study, Forced with { MaxTime = TimeSpan.FromSeconds(1) }).Result.Converged);
    }

    [Fact]
    public void Divergences_are_counted_and_told_in_plain_words()
    {
        // The likelihood ends at a cliff that no require line declares.
        var study = Hb.Load(
            "top ~ lognormal(0, 1)\nparam x\nx ~ normal(0, 1)\ndata \"d.csv\" by time\nobserve y ~ uniform(0, top)",
            "time,y\n1,0.2\n"
        );
        var fit = Fitting.Run(study, Forced with { Ess = 500 });
        Assert.Contains(fit.Warnings, text =>
            text.StartsWith(
                $"{fit.Result.Paths.Divergences} of the {fit.Result.Paths.Paths} Hamiltonian paths diverged",
                StringComparison.Ordinal
            )
        );
    }

    [Theory]
    [InlineData("k * lag(X, 1)", "a delay")]
    [InlineData("if(X > 0.5, k, 2 * k) * X", "a rate that switches on a state")]
    [InlineData("1e7 * k * (X - 0.5)", "stiff")]
    public void Without_gradients_the_kernel_is_refused_if_forced_and_passed_over_if_not(string rate, string cause)
    {
        var study = Hb.Load(
            $"k ~ lognormal(-2, 0.2)\nstate X = 1\nflow: X -> = {rate}\nstart 0\n"
                + string.Concat("abc".Select(name => $"param {name}\n{name} ~ normal(k, 1)\n"))
                + "data \"d.csv\" by time\nobserve y ~ normal(X, 1)",
            "time,y\n1,0.8\n2,0.6\n"
        );
        Assert.Contains(cause, Assert.Throws<InputException>(() => Fitting.Run(study, Forced)).Problems[0].Message);
        Assert.True(Fitting.Run(study, Auto with { Ess = 100, Chains = 2 }).Result is { Converged: true, Paths: null });
    }

    private static double ZScore(FitResult fit, string name, double cut, double share) =>
        KnownTarget.ZScore(fit.Draws[name].Select(x => x <= cut ? 1.0 : 0), fit.Draws.Chains, share);

    private static StudyDefinition Schools(string form, double errorFactor)
    {
        var schools = Errors.Select(
            (error, i) =>
                (form == "centred" ? $"x{i} ~ normal(mu, tau)\n" : $"z{i} ~ normal(0, 1)\nlet x{i} = mu + tau * z{i}\n")
                + Invariant($"observe y{i} ~ normal(x{i}, {errorFactor * error})\n")
        );
        return Hb.Load(
            "mu ~ normal(0, 10)\ntau ~ normal(0, 10) in (0, inf)\ndata \"d.csv\" by time\n" + string.Concat(schools),
            $"time,{string.Join(',', Effects.Select((_, i) => $"y{i}"))}\n1,{string.Join(',', Effects)}\n"
        );
    }

    /// <summary>A quantile of tau, with the effects and their mean integrated out in closed form.</summary>
    private static double SchoolsQuantile(double p, double errorFactor)
    {
        const double Width = 0.001;
        var densities = Enumerable
            .Range(0, 60_000)
            .Select(n =>
            {
                var tau = (n + 0.5) * Width;
                double[] weights = [.. Errors.Select(error => 1 / (Math.Pow(errorFactor * error, 2) + (tau * tau)))];
                var precision = weights.Sum() + 0.01;
                var pull = weights.Zip(Effects, (w, y) => w * y).Sum();
                var fit = weights.Zip(Effects, (w, y) => Math.Log(w) - (w * y * y)).Sum();
                return Math.Exp(0.5 * (fit + (pull * pull / precision) - Math.Log(precision) - (0.01 * tau * tau)));
            })
            .ToArray();
        var left = p * densities.Sum();
        return Width * (densities.TakeWhile(density => (left -= density) > 0).Count() + 0.5);
    }
}
