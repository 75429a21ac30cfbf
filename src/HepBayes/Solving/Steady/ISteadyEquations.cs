namespace HepBayes.Solving.Steady;

/// <summary>
/// Equations whose steady state a <see cref="SteadySearch"/> seeks. J is the Jacobian of their rates.
/// </summary>
internal interface ISteadyEquations
{
    /// <summary>The present point, which the search moves.</summary>
    Span<double> State { get; }

    /// <summary>
    /// Whether the latest rates will do as zero, so that the search may end without asking for stability.
    /// </summary>
    bool IsAtRest { get; }

    /// <summary>Writes the rates at the present point.</summary>
    void Evaluate(Span<double> rates);

    /// <summary>Takes J at the latest point, and returns the fastest rate in it.</summary>
    double Linearise();

    /// <summary>The same as a unit of speed, which is 1 where nothing moves.</summary>
    double FastestRate() => Linearise() is > 0 and var fastest ? fastest : 1;

    /// <summary>Factors shift - J, and returns its determinant's sign, or 0 if it is singular.</summary>
    int Factor(double shift);

    /// <summary>Solves with the latest factors, in place.</summary>
    void Solve(Span<double> vector);
}
