using HepBayes.Tests.Solving;

namespace HepBayes.Tests.Language;

public class RunningTotalTests
{
    [Fact]
    public void Running_totals_fitted_as_independent_rows_draw_a_warning() =>
        Assert.Contains("treated as independent", Assert.Single(Input.Load("running-totals").Warnings));

    [Theory]
    [InlineData("poisson(C + 1)", true)]
    [InlineData("normal(0.5 * R, 1)", true)]
    [InlineData("poisson(I(0) + cumulative(contact))", true)]
    [InlineData("poisson(I)", false)]
    [InlineData("binomial(100, R / 1000)", false)]
    public void A_state_that_nothing_leaves_is_a_running_total_too(string likelihood, bool warns)
    {
        var study = Hb.Load(
            $"{Hb.Sir}state C = 0\nC' = contact\ndata \"d.csv\" by t\nobserve n ~ {likelihood}",
            "t,n\n1,2\n2,5\n3,9\n4,20\n"
        );
        Assert.Equal(warns, study.Warnings.Count > 0);
    }
}
