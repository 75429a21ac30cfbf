using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;
using System.Runtime.Intrinsics;
using HepBayes.Errors;
using HepBayes.Symbolic;

namespace HepBayes.Solving.Lanes;

/// <summary>
/// A SIMD vector type and its operations. Nothing else differs between the kernels of 128, 256 and 512 bits.
/// </summary>
internal sealed class LaneWidth
{
    public const string Variable = "HEPBAYES_VECTOR_BITS";

    private static readonly Lazy<LaneWidth> Chosen = new(Choose);
    private static readonly Dictionary<int, LaneWidth> Known = [];

    private readonly Type functions;
    private readonly Dictionary<string, MethodInfo> methods = [];

    private LaneWidth(int bits)
    {
        Bits = bits;
        (Vector, functions) = bits switch
        {
            64 or 128 => (typeof(Vector128<double>), typeof(Vector128)),
            256 => (typeof(Vector256<double>), typeof(Vector256)),
            _ => (typeof(Vector512<double>), typeof(Vector512)),
        };
    }

    /// <summary>The widest that the processor accelerates, unless the environment names another.</summary>
    public static LaneWidth Default => Chosen.Value;

    /// <summary>
    /// One set of values at a time. A slot is then one number, and loops fill their vectors with neighbouring cells.
    /// </summary>
    public static LaneWidth Single => Of(64);

    public int Bits { get; }

    public int Lanes => Bits / 64;

    /// <summary>The size of a slot.</summary>
    public int Bytes => Bits / 8;

    /// <summary>The width at which a loop runs through neighbouring slots.</summary>
    public LaneWidth OfLoops => Lanes == 1 ? Default : this;

    public Type Vector { get; }

    /// <summary>The function that puts one number in every element of a vector.</summary>
    public MethodInfo Broadcast => field ??= functions.GetMethod("Create", [typeof(double)])!;

    public static LaneWidth Of(int bits)
    {
        lock (Known)
        {
            return Known.TryGetValue(bits, out var width) ? width : Known[bits] = new(bits);
        }
    }

    /// <summary>
    /// An operator of the vector type, a function of its static class, or one of the out-of-line functions below.
    /// </summary>
    public MethodInfo Method(string name, int operands)
    {
        lock (methods)
        {
            return methods.TryGetValue(name, out var method)
                ? method
                : methods[name] = Find(name, [.. Enumerable.Repeat(Vector, operands)]);
        }
    }

    private static LaneWidth Choose() =>
        Environment.GetEnvironmentVariable(Variable) switch
        {
            null or "" => Of(
                Vector512.IsHardwareAccelerated ? 512
                : Vector256.IsHardwareAccelerated ? 256
                : 128
            ),
            "128" => Of(128),
            "256" => Of(256),
            "512" => Of(512),
            var other => throw new InputException(
                ErrorCode.BadSetting,
                null,
                $"{Variable} is '{other}'.",
                "Set it to 128, 256 or 512, or unset it."
            ),
        };

    private MethodInfo Find(string name, Type[] operands)
    {
        if (name.StartsWith("op_", StringComparison.Ordinal))
        {
            return Vector.GetMethod(name, operands) ?? Vector.GetMethod(name)!;
        }

        if (typeof(OutOfLine).GetMethod(name, BindingFlags.Public | BindingFlags.Static) is { } own)
        {
            return own.MakeGenericMethod(Vector);
        }

        var generic = Vector.GetGenericTypeDefinition().MakeGenericType(Type.MakeGenericMethodParameter(0));
        return functions.GetMethod(name, 1, [.. operands.Select(_ => generic)])?.MakeGenericMethod(typeof(double))
            ?? functions.GetMethod(name, operands)!;
    }

    /// <summary>
    /// Functions too long to inline at every use. The framework's vector sine and cosine pick their algorithm by
    /// looking at all lanes, which would let a neighbour change the last bit, so those go lane by lane.
    /// </summary>
    private static class OutOfLine
    {
        private const MethodImplOptions Compiled =
            MethodImplOptions.NoInlining | MethodImplOptions.AggressiveOptimization;

        [MethodImpl(Compiled)]
        public static T Exp<T>(T x)
            where T : struct =>
            typeof(T) == typeof(Vector128<double>) ? (T)(object)Vector128.Exp((Vector128<double>)(object)x)
            : typeof(T) == typeof(Vector256<double>) ? (T)(object)Vector256.Exp((Vector256<double>)(object)x)
            : (T)(object)Vector512.Exp((Vector512<double>)(object)x);

        [MethodImpl(Compiled)]
        public static T Log<T>(T x)
            where T : struct =>
            typeof(T) == typeof(Vector128<double>) ? (T)(object)Vector128.Log((Vector128<double>)(object)x)
            : typeof(T) == typeof(Vector256<double>) ? (T)(object)Vector256.Log((Vector256<double>)(object)x)
            : (T)(object)Vector512.Log((Vector512<double>)(object)x);

        [MethodImpl(Compiled)]
        public static T Sin<T>(T x)
            where T : struct => ByLane(x, x, static (a, _) => Math.Sin(a));

        [MethodImpl(Compiled)]
        public static T Cos<T>(T x)
            where T : struct => ByLane(x, x, static (a, _) => Math.Cos(a));

        [MethodImpl(Compiled)]
        public static T Power<T>(T x, T y)
            where T : struct => ByLane(x, y, static (a, b) => Math.Pow(a, b));

        [MethodImpl(Compiled)]
        public static T Tanh<T>(T x)
            where T : struct => ByLane(x, x, static (a, _) => Math.Tanh(a));

        [MethodImpl(Compiled)]
        public static T Expit<T>(T x)
            where T : struct => ByLane(x, x, static (a, _) => 1 / (1 + Math.Exp(-a)));

        [MethodImpl(Compiled)]
        public static T NormalCdf<T>(T x)
            where T : struct => ByLane(x, x, static (a, _) => Tails.Normal(a));

        [MethodImpl(Compiled)]
        public static T GammaBelow<T>(T shape, T x)
            where T : struct => ByLane(shape, x, Tails.GammaBelow);

        [MethodImpl(Compiled)]
        public static T GammaAbove<T>(T shape, T x)
            where T : struct => ByLane(shape, x, Tails.GammaAbove);

        [MethodImpl(Compiled)]
        public static T BetaBelow<T>(T a, T b, T x)
            where T : struct
        {
            var first = MemoryMarshal.Cast<T, double>(new Span<T>(ref a));
            var second = MemoryMarshal.Cast<T, double>(new Span<T>(ref b));
            var values = MemoryMarshal.Cast<T, double>(new Span<T>(ref x));
            for (var lane = 0; lane < values.Length; lane++)
            {
                values[lane] = Tails.BetaBelow(first[lane], second[lane], values[lane]);
            }

            return x;
        }

        private static T ByLane<T>(T x, T y, Func<double, double, double> function)
            where T : struct
        {
            var left = MemoryMarshal.Cast<T, double>(new Span<T>(ref x));
            var right = MemoryMarshal.Cast<T, double>(new Span<T>(ref y));
            for (var lane = 0; lane < left.Length; lane++)
            {
                left[lane] = function(left[lane], right[lane]);
            }

            return x;
        }
    }
}
