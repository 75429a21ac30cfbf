using System.CommandLine;
using System.Globalization;
using System.Numerics;

namespace HepBayes.Cli;

/// <summary>The options that mean the same in every command that has them.</summary>
internal static class Options
{
    public static Option<string[]> Set() =>
        new("--set")
        {
            Description = "Fix a parameter or an initial condition, such as beta=0.5 or \"S(0)=990\"",
            HelpName = "name=value",
        };

    public static Option<bool> Json() => new("--json") { Description = "Print the results as JSON" };

    public static Option<string> Out(string description) =>
        new("--out") { Description = description, HelpName = "dir" };

    public static Option<long> Seed() => Number("--seed", "The same seed gives the same results", 1L, 0, long.MaxValue);

    public static Option<int> Threads() =>
        Number("--threads", "Threads to use; results do not depend on it", Environment.ProcessorCount, 1, 1024);

    /// <summary>A number in a range, read in the invariant culture and refused with the range if it is not.</summary>
    public static Option<T> Number<T>(string name, string description, T byDefault, T min, T max)
        where T : struct, INumber<T> =>
        new(name)
        {
            Description = description,
            HelpName = "n",
            DefaultValueFactory = _ => byDefault,
            CustomParser = result =>
            {
                var text = result.Tokens[0].Value;
                if (
                    !T.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var value)
                    || !(value >= min && value <= max)
                )
                {
                    result.AddError(
                        $"{name} is '{text}', but must be a "
                            + $"{(T.One / (T.One + T.One) == T.Zero ? "whole " : "")}number from {min} to {max}."
                    );
                }

                return value;
            },
        };

    public static Option<T> WithoutDefault<T>(Option<T> option)
    {
        option.DefaultValueFactory = null;
        return option;
    }

    /// <summary>One of some words, of which the first is the default.</summary>
    public static Option<string> Choice(string name, string description, params string[] words) =>
        new Option<string>(name) { Description = description, DefaultValueFactory = _ => words[0] }.AcceptOnlyFromAmong(
            words
        );
}
