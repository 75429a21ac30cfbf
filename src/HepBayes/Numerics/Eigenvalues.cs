using System.Numerics;
using System.Runtime.CompilerServices;

namespace HepBayes.Numerics;

/// <summary>
/// The eigenvalues of a real matrix, by reduction to Hessenberg form and Francis's double-shift QR steps (Golub and Van
/// Loan, Matrix Computations, section 7.5).
/// </summary>
/// <remarks>Math.NET always finds the eigenvectors too, which takes many times longer for a large matrix.</remarks>
internal static class Eigenvalues
{
    private const double Epsilon = 2.220446049250313e-16;
    private const int MaxStepsForOne = 1000;

    /// <summary>Every so many steps without a result, an arbitrary shift breaks any cycle.</summary>
    private const int StepsBetweenOddShifts = 10;

    /// <summary>Null if the steps do not converge.</summary>
    /// <param name="a">Row by row. It is overwritten.</param>
    public static List<Complex>? Of(double[] a, int n)
    {
        ToHessenberg(a, n);
        List<Complex> roots = [];
        var size = a.Max(Math.Abs);
        var steps = 0;
        var last = n - 1;
        while (last >= 0)
        {
            var first = last;
            while (first > 0 && !Splits(a, n, first, size, isStalled: steps > 3 * StepsBetweenOddShifts))
            {
                first--;
            }

            if (last - first < 2)
            {
                roots.AddRange(first == last ? [a[last * (n + 1)]] : OfTwo(a, n, first));
                last = first - 1;
                steps = 0;
            }
            else if (++steps > MaxStepsForOne)
            {
                return null;
            }
            else
            {
                Step(a, n, first, last, isOdd: steps % StepsBetweenOddShifts == 0);
            }
        }

        return roots;
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void ToHessenberg(double[] a, int n)
    {
        var (reflector, products) = (new double[n], new double[n]);
        for (var k = 1; k < n - 1; k++)
        {
            var v = reflector.AsSpan(k);
            for (var i = k; i < n; i++)
            {
                v[i - k] = a[(i * n) + k - 1];
                a[(i * n) + k - 1] = 0;
            }

            a[(k * n) + k - 1] = Reflect(v, out var factor);
            if (factor == 0)
            {
                continue;
            }

            var w = products.AsSpan(k);
            w.Clear();
            for (var i = k; i < n; i++)
            {
                Dense.AddRows(a.AsSpan((i * n) + k), [v[i - k]], w);
            }

            for (var i = 0; i < n; i++)
            {
                var row = a.AsSpan((i * n) + k, n - k);
                Dense.AddRows(w, i < k ? [] : [-factor * v[i - k]], row);
                Dense.AddRows(v, [-factor * Dense.Dot(row, v)], row);
            }
        }
    }

    /// <summary>
    /// Turns x into the v, beginning with 1, for which (1 - factor v v') x is zero but for its first entry, and returns
    /// that entry.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static double Reflect(Span<double> x, out double factor)
    {
        var head = x[0];
        double largest = 0;
        foreach (var value in x[1..])
        {
            largest = Math.Max(largest, Math.Abs(value));
        }

        factor = 0;
        if (largest == 0)
        {
            return head;
        }

        largest = Math.Max(largest, Math.Abs(head));
        double squares = 0;
        foreach (var value in x)
        {
            squares += value / largest * (value / largest);
        }

        var image = -Math.CopySign(largest * Math.Sqrt(squares), head);
        factor = (image - head) / image;
        foreach (ref var value in x)
        {
            value /= head - image;
        }

        x[0] = 1;
        return image;
    }

    /// <summary>Whether the entry before a row's diagonal is rounding. It is then set to zero.</summary>
    private static bool Splits(double[] a, int n, int row, double size, bool isStalled)
    {
        var at = (row * (n + 1)) - 1;
        var near = Math.Abs(a[at + 1]) + Math.Abs(a[at - n]);
        a[at] = Math.Abs(a[at]) <= Epsilon * (near == 0 || isStalled ? Math.Max(near, size) : near) ? 0 : a[at];
        return a[at] == 0;
    }

    private static Complex[] OfTwo(double[] a, int n, int first)
    {
        var at = first * (n + 1);
        var lower = a[at + n + 1];
        var half = (a[at] - lower) / 2;
        var across = a[at + 1] * a[at + n];
        var square = (half * half) + across;
        var root = Math.Sqrt(Math.Abs(square));
        var larger = half + Math.CopySign(root, half);
        return square < 0
            ? [new(lower + half, root), new(lower + half, -root)]
            : [lower + larger, larger == 0 ? lower : lower - (across / larger)];
    }

    /// <summary>One step on an unsplit block: a bulge is made at its top and chased out at its foot.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Step(double[] a, int n, int first, int last, bool isOdd)
    {
        // The shifts are the eigenvalues of a block with this diagonal, whose other entries have this product.
        var (top, foot) = (first * (n + 1), last * (n + 1));
        var odd = Math.Abs(a[foot - 1]) + Math.Abs(a[foot - n - 2]);
        var upper = isOdd ? a[foot] + (0.75 * odd) : a[foot - n - 1];
        var lower = isOdd ? upper : a[foot];
        var across = isOdd ? -0.4375 * odd * odd : a[foot - 1] * a[foot - n];
        Span<double> v =
        [
            ((((a[top] - upper) * (a[top] - lower)) - across) / a[top + n]) + a[top + 1],
            a[top] - upper + (a[top + n + 1] - lower),
            a[top + (2 * n) + 1],
        ];
        for (var k = first; k < last; k++)
        {
            // The last reflector has two entries. Its third, which is zero, is applied to the second line again.
            var third = k + 2 <= last ? 2 : 1;
            var before = (k * n) + k - 1;
            if (k > first)
            {
                v[0] = a[before];
                v[1] = a[before + n];
                v[2] = third == 2 ? a[before + (2 * n)] : 0;
            }

            var image = Reflect(v, out var factor);
            if (k > first)
            {
                a[before] = image;
                a[before + n] = 0;
                a[before + (third * n)] = 0;
            }

            MixRows(a, before + 1, n, third * n, last - k + 1, factor, v[1], v[2]);
            MixColumns(a, (first * n) + k, n, third, Math.Min(k + 3, last) - first + 1, factor, v[1], v[2]);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MixRows(double[] a, int at, int second, int third, int count, double factor, double p, double q)
    {
        var end = at + count;
        for (; at + Vector<double>.Count <= end; at += Vector<double>.Count)
        {
            Vector<double> x = new(a, at),
                y = new(a, at + second),
                z = new(a, at + third);
            var sum = factor * (x + (p * y) + (q * z));
            (z - (q * sum)).CopyTo(a, at + third);
            (y - (p * sum)).CopyTo(a, at + second);
            (x - sum).CopyTo(a, at);
        }

        for (; at < end; at++)
        {
            Mix(ref a[at], ref a[at + second], ref a[at + third], factor, p, q);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void MixColumns(double[] a, int at, int n, int third, int count, double factor, double p, double q)
    {
        for (var end = at + (count * n); at < end; at += n)
        {
            Mix(ref a[at], ref a[at + 1], ref a[at + third], factor, p, q);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Mix(ref double x, ref double y, ref double z, double factor, double p, double q)
    {
        var sum = factor * (x + (p * y) + (q * z));
        z -= q * sum;
        y -= p * sum;
        x -= sum;
    }
}
