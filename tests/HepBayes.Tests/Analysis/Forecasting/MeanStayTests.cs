using HepBayes.Analysis.Forecasting;

namespace HepBayes.Tests.Analysis.Forecasting;

public class MeanStayTests
{
    private const string States = "param g = 0.2\nstate S = 900\nstate I = 0\n";

    [Theory]
    [InlineData("flow: S -> I = 1e-3 * S * I\nflow: I -> = g * I\nflow: I -> S = 0.05 * I", 4)]
    [InlineData("I' = 1e-3 * S * I - (g + 0.05) * I", 4)]
    [InlineData("I' = (1e-3 * S - g) * I", 5)]
    [InlineData("I' = -g * I + (1 - g) * S", 5)]
    [InlineData("I' = -2 * I + S", 0.5)]
    [InlineData("I' = g * (S - I)", 5)]
    [InlineData("I' = g * S", double.PositiveInfinity)]
    [InlineData("I' = g * S - lag(g * S, 7)", 7)]
    [InlineData("I' = g * S - exp(-0.1) * lag(g * S, 10) - 0.01 * I", 9.516258)]
    public void The_stay_is_the_same_however_the_model_is_typed(string rates, double expected) =>
        Assert.Equal(expected, MeanStay.Of(Hb.Load(States + rates).Model)[1].Time, 1e-5);
}
