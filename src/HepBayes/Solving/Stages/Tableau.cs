namespace HepBayes.Solving.Stages;

/// <summary>An explicit Runge-Kutta pair whose last stage is the step's result.</summary>
/// <param name="Rows">For each stage after the first, the weights of the earlier stages' rates.</param>
/// <param name="ErrorWeights">One for each stage, the last included.</param>
internal sealed record Tableau(double[][] Rows, double[] ErrorWeights)
{
    /// <summary>
    /// Order 3(2). For each reading of the rates its stable step is half as long again as Dormand and Prince's, and at
    /// a loose tolerance stability is what limits the steps of most compartment models.
    /// </summary>
    public static Tableau BogackiShampine { get; } =
        new(
            [
                [1.0 / 2],
                [0, 3.0 / 4],
                [2.0 / 9, 1.0 / 3, 4.0 / 9],
            ],
            [-5.0 / 72, 1.0 / 12, 1.0 / 9, -1.0 / 8]
        );

    /// <summary>Order 5(4).</summary>
    public static Tableau DormandPrince { get; } =
        new(Solving.DormandPrince.Tableau, Solving.DormandPrince.ErrorWeights);

    /// <summary>The stages that the result depends on.</summary>
    public int Stages => Rows.Length;

    /// <summary>As a share of the step.</summary>
    public double TimeOf(int stage) => stage == 0 ? 0 : Math.Round(Rows[stage - 1].Sum(), 14);
}
