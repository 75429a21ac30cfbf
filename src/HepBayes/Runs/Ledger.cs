using System.Text;

namespace HepBayes.Runs;

/// <summary>Whose a file is.</summary>
internal enum Owner
{
    /// <summary>Anything that HepBayes did not write, or that has been edited since.</summary>
    User,

    /// <summary>It seems to be from a version that kept no ledger, but an edit cannot be ruled out.</summary>
    Presumed,

    HepBayes,
}

/// <summary>Says whose a file is for as long as it has this content.</summary>
/// <param name="Name">From the ledger's folder, with forward slashes.</param>
internal sealed record LedgerEntry(Owner Owner, Fingerprint Fingerprint, string Name);

/// <summary>
/// A folder's record of what HepBayes wrote in and under it. Entries are only ever appended, and before the file is put
/// in place, so the record is right wherever a process is killed. The last entry for a name and content holds.
/// </summary>
internal sealed class Ledger
{
    public const string FileName = ".hepbayes";

    private readonly string folder;
    private readonly Dictionary<(string UpperName, Fingerprint Fingerprint), Owner> owners = [];
    private readonly SortedSet<string> names = new(StringComparer.Ordinal);
    private readonly List<LedgerEntry> unsaved = [];

    private Ledger(string folder) => this.folder = folder;

    /// <summary>Every name that has an entry, whether or not the file is still there.</summary>
    public IReadOnlyCollection<string> Names => names;

    /// <summary>
    /// A folder from before ledgers is given the one that <see cref="UnrecordedFiles"/> can work out.
    /// </summary>
    public static Ledger Read(string folder)
    {
        var ledger = new Ledger(folder);
        var file = new FileInfo(Path.Combine(folder, FileName));
        if (file is not { Exists: true, Length: > 0 })
        {
            UnrecordedFiles.In(folder).ForEach(ledger.Add);
            return ledger;
        }

        using var reader = new StreamReader(Patience.OpenRead(file.FullName));
        while (reader.ReadLine() is { } line)
        {
            if (Parse(line) is { } entry)
            {
                ledger.Remember(entry);
            }
        }

        return ledger;
    }

    public Owner OwnerOf(string name) =>
        Fingerprint.OfFile(Path.Combine(folder, name)) is { } fingerprint ? OwnerOf(name, fingerprint) : Owner.User;

    /// <summary>It takes effect on disk at <see cref="Save"/>.</summary>
    public void Add(LedgerEntry entry)
    {
        if (OwnerOf(entry.Name, entry.Fingerprint) != entry.Owner || !names.Contains(entry.Name))
        {
            Remember(entry);
            unsaved.Add(entry);
        }
    }

    public void Save()
    {
        if (unsaved.Count == 0)
        {
            return;
        }

        // Each line begins with its break, so that one cut short by a full disk cannot spoil the next.
        var text = string.Concat(
            unsaved.Select(entry => $"\n{entry.Owner}\t{entry.Fingerprint.Text}\t{Escape(entry.Name)}")
        );
        using var stream = Patience.Retry(() =>
            new FileStream(Path.Combine(folder, FileName), FileMode.OpenOrCreate, FileAccess.Write, FileShare.None)
        );
        stream.Seek(0, SeekOrigin.End);
        stream.Write(Encoding.UTF8.GetBytes(text));
        stream.Flush(flushToDisk: true);
        unsaved.Clear();
    }

    private static string Escape(string name) => string.Join('/', name.Split('/').Select(Uri.EscapeDataString));

    /// <summary>Null for a damaged line, and for one that points outside the folder.</summary>
    private static LedgerEntry? Parse(string line)
    {
        if (
            line.Split('\t') is not [var word, var fingerprint, var escaped]
            || !Enum.TryParse<Owner>(word, out var owner)
        )
        {
            return null;
        }

        var name = Uri.UnescapeDataString(escaped);
        var isInside = !Path.IsPathRooted(name) && !name.Contains('\0') && !name.Split('/', '\\').Contains("..");
        return isInside ? new(owner, new(fingerprint), name) : null;
    }

    private Owner OwnerOf(string name, Fingerprint fingerprint) =>
        owners.GetValueOrDefault((name.ToUpperInvariant(), fingerprint));

    private void Remember(LedgerEntry entry)
    {
        owners[(entry.Name.ToUpperInvariant(), entry.Fingerprint)] = entry.Owner;
        names.Add(entry.Name);
    }
}
