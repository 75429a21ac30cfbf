using System.Runtime.CompilerServices;

namespace HepBayes.Numerics;

/// <summary>
/// Improves a guess at the Perron vector of a matrix with no negative entries, from some products with that matrix
/// (Arnoldi's method). It needs far fewer than the power method where the next eigenvalues are close. The caller makes
/// the products, so that one can serve several independent matrices.
/// </summary>
internal sealed class Arnoldi(int size, int maxProducts)
{
    /// <summary>The basis is whole when only this share of a product lies outside it.</summary>
    private const double Rounding = 1e-14;

    /// <summary>Orthonormal rows.</summary>
    private readonly double[] basis = new double[size * (Math.Min(size, maxProducts) + 1)];

    /// <summary>For each product, its coordinates in the basis: a column of a Hessenberg matrix.</summary>
    private readonly double[][] columns =
    [
        .. Enumerable.Range(0, Math.Min(size, maxProducts)).Select(j => new double[j + 2]),
    ];

    private readonly double[] overlaps = new double[maxProducts];
    private int count;

    /// <summary>The vector to multiply next. The caller writes the guess here before <see cref="Begin"/>.</summary>
    public Span<double> Vector => basis.AsSpan(count * size, size);

    /// <summary>Where the caller writes its product, before <see cref="Add"/>.</summary>
    public Span<double> Product => basis.AsSpan((count + 1) * size, size);

    public bool IsDone { get; private set; }

    public void Begin() => IsDone = !(Normalise(Vector) > 0);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    public void Add()
    {
        var product = Product;
        var column = columns[count];
        var along = overlaps.AsSpan(0, count + 1);
        var length = Math.Sqrt(Dense.Dot(product, product));
        Array.Clear(column);

        // The second pass removes what rounding left of the first.
        for (var pass = 0; pass < 2; pass++)
        {
            Dense.Multiply(basis, product, along);
            for (var i = 0; i < along.Length; i++)
            {
                column[i] += along[i];
                along[i] = -along[i];
            }

            Dense.AddRows(basis, along, product);
        }

        column[^1] = Normalise(product);
        count++;
        IsDone = count == columns.Length || !(column[^1] > Rounding * length);
    }

    /// <summary>Leaves the better guess in <see cref="Vector"/>, with a sum of 1. False if there is none.</summary>
    public bool Finish()
    {
        var k = count;
        count = 0;
        var hessenberg = new double[k * k];
        for (var j = 0; j < k; j++)
        {
            for (var i = 0; i <= Math.Min(j + 1, k - 1); i++)
            {
                hessenberg[(i * k) + j] = columns[j][i];
            }
        }

        if (k == 0 || Eigenvalues.Of(hessenberg, k) is not { } roots)
        {
            return false;
        }

        var better = basis.AsSpan(k * size, size);
        better.Clear();
        Dense.AddRows(basis, Coordinates(roots.Max(root => root.Real), k), better);
        double sum = 0;
        foreach (var value in better)
        {
            sum += Math.Abs(value);
        }

        for (var i = 0; i < size; i++)
        {
            basis[i] = Math.Abs(better[i]) / sum;
        }

        return double.IsFinite(sum) && sum > 0;
    }

    private static double Normalise(Span<double> vector)
    {
        var length = Math.Sqrt(Dense.Dot(vector, vector));
        foreach (ref var value in vector)
        {
            value /= length;
        }

        return length;
    }

    /// <summary>The eigenvector of the Hessenberg matrix, each of whose rows gives the coordinate before it.</summary>
    private double[] Coordinates(double root, int k)
    {
        var y = new double[k];
        y[^1] = 1;
        for (var i = k - 1; i > 0; i--)
        {
            var rest = root * y[i];
            for (var j = i; j < k; j++)
            {
                rest -= columns[j][i] * y[j];
            }

            y[i - 1] = rest / columns[i - 1][i];
            Normalise(y);
        }

        return y;
    }
}
