using System.Collections;
using System.Diagnostics.CodeAnalysis;
using HepBayes.Errors;

namespace HepBayes;

/// <summary>Results by name, in the order given. A name that is absent is answered with those that are not.</summary>
internal sealed class ByName<T> : IReadOnlyDictionary<string, T>
{
    private readonly OrderedDictionary<string, T> items = [];

    /// <summary>Of those with one name, the first is kept.</summary>
    public ByName(IEnumerable<(string Name, T Value)> entries)
    {
        foreach (var (name, value) in entries)
        {
            items.TryAdd(name, value);
        }
    }

    public IEnumerable<string> Keys => items.Keys;

    public IEnumerable<T> Values => items.Values;

    public int Count => items.Count;

    public T this[string key] =>
        items.TryGetValue(key, out var value)
            ? value
            : throw new KeyNotFoundException(
                $"There is no '{key}'. {Spelling.Suggest(key, Keys, $"There are: {string.Join(", ", Keys)}.")}"
            );

    public bool ContainsKey(string key) => items.ContainsKey(key);

    public bool TryGetValue(string key, [MaybeNullWhen(false)] out T value) => items.TryGetValue(key, out value);

    public IEnumerator<KeyValuePair<string, T>> GetEnumerator() => items.GetEnumerator();

    IEnumerator IEnumerable.GetEnumerator() => GetEnumerator();
}

internal static class ByName
{
    public static ByName<T> ToByName<T>(this IEnumerable<(string Name, T Value)> entries) => new(entries);
}
