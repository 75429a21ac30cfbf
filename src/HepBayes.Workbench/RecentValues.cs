namespace HepBayes.Workbench;

/// <summary>Keeps the values that were asked for last. One that several threads want is made once.</summary>
internal sealed class RecentValues<TKey, TValue>(int capacity)
    where TKey : notnull
{
    private readonly OrderedDictionary<TKey, Lazy<TValue>> values = [];

    /// <summary>A failure is not kept.</summary>
    public TValue Get(TKey key, Func<TValue> make)
    {
        Lazy<TValue>? value;
        lock (values)
        {
            values.Remove(key, out value);
            values.Add(key, value ??= new(make));
            if (values.Count > capacity)
            {
                values.RemoveAt(0);
            }
        }

        try
        {
            return value.Value;
        }
        catch
        {
            lock (values)
            {
                values.Remove(key);
            }

            throw;
        }
    }
}
