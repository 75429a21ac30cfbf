using HepBayes.Errors;

namespace HepBayes.Runs;

/// <summary>What to do when a file of the user's has the name of one that is being written.</summary>
internal enum OnClash
{
    /// <summary>Write nothing at all.</summary>
    Refuse,

    /// <summary>Leave it, and write NAME.new.EXT.</summary>
    WriteBeside,

    /// <summary>Keep it in superseded/. This is for the few files that a run cannot have under another name.</summary>
    SetAside,
}

/// <summary>A file that was put in a folder, and where it would have gone had that place been free.</summary>
internal sealed record PlacedFile(string Path, string Wanted)
{
    public string? Warning =>
        Path == Wanted ? null : $"{Wanted} is yours, so it was left as it is. The new one is {Path}.";
}

/// <summary>
/// The one way in which results reach a folder or leave it. It deletes and overwrites only files that its
/// <see cref="Ledger"/> shows to be as HepBayes wrote them, and none of the command's inputs. Names are from the
/// folder, with forward slashes.
/// </summary>
/// <param name="inputs">The paths of the files that the command has read.</param>
internal sealed class OutputFolder(string path, IEnumerable<string>? inputs = null)
{
    public const string Superseded = "superseded";

    private const string BesideMark = ".new";

    private readonly string[] inputs = [.. inputs ?? []];

    /// <summary>The name that a file would have had, if it was written beside the user's.</summary>
    public static string WantedName(string name) =>
        Path.ChangeExtension(name, null) is var stem && stem.EndsWith(BesideMark, StringComparison.Ordinal)
            ? WantedName(stem[..^BesideMark.Length] + Path.GetExtension(name))
            : name;

    /// <summary>
    /// Lets <paramref name="write"/> fill an empty folder, whose files are then moved here, each in one step.
    /// </summary>
    public IReadOnlyList<PlacedFile> Add(OnClash onClash, Action<string> write)
    {
        if (string.IsNullOrWhiteSpace(path) || File.Exists(path))
        {
            throw new InputException(
                ErrorCode.FolderExists,
                Setting.Folder.Place,
                $"'{path}' is not a folder.",
                "Name a folder, such as results."
            );
        }

        var staging = AtomicFile.PartialIn(path);
        try
        {
            Directory.CreateDirectory(staging);
            write(staging);
            return Take(staging, FileTree.Names(staging), onClash, _ => Owner.HepBayes);
        }
        finally
        {
            if (Directory.Exists(staging))
            {
                Patience.Retry(() => Directory.Delete(staging, recursive: true));
            }
        }
    }

    /// <summary>Moves files here from another folder, in the order given.</summary>
    /// <param name="ownerOf">Whose each of them is.</param>
    public IReadOnlyList<PlacedFile> Take(
        string from,
        IReadOnlyList<string> names,
        OnClash onClash,
        Func<string, Owner> ownerOf
    )
    {
        var ledger = Ledger.Read(path);
        UnrecordedFiles.Namesakes(path, from, names, ledger).ForEach(ledger.Add);
        var placed = new List<PlacedFile>();
        var moves = new List<(string Source, string Target, bool KeepsOld)>();
        foreach (var name in names)
        {
            var source = Path.Combine(from, name);
            var content = Fingerprint.OfFile(source)!.Value;
            var isThere = Fingerprint.OfFile(PathOf(name)) == content;
            if (!isThere && onClash == OnClash.Refuse)
            {
                RequireFree(name, ledger);
            }

            var target = !isThere && onClash == OnClash.WriteBeside ? FreeName(name, ledger) : name;
            placed.Add(new(PathOf(target), PathOf(name)));
            if (!isThere || IsFree(name, ledger))
            {
                moves.Add((source, target, KeepsOld: !isThere && ledger.OwnerOf(target) != Owner.HepBayes));
                ledger.Add(new(ownerOf(name), content, target));
            }
        }

        ledger.Save();
        foreach (var (source, target, keepsOld) in moves)
        {
            if (keepsOld && File.Exists(PathOf(target)))
            {
                Patience.Retry(() => File.Copy(PathOf(target), Prepared(UnusedAside(target))));
            }

            Patience.Move(source, Prepared(target));
        }

        return placed;
    }

    /// <summary>Refuses unless a file of this name could be written, or is here already with this content.</summary>
    public void RequireFree(string name, Fingerprint? content = null)
    {
        if (content is null || Fingerprint.OfFile(PathOf(name)) != content)
        {
            RequireFree(name, Ledger.Read(path));
        }
    }

    /// <summary>
    /// The path of HepBayes's own file of this name, which is beside the user's if that has taken its place.
    /// </summary>
    public string PlaceOf(string name) => PathOf(FreeName(name, Ledger.Read(path)));

    /// <summary>
    /// The files of a subfolder that were written beside the user's: their names in it, by those that they would have
    /// had.
    /// </summary>
    public Dictionary<string, string> RenamedIn(string part) =>
        OwnFiles(name => name.StartsWith(part + "/", StringComparison.Ordinal) && WantedName(name) != name)
            .Select(WantedName)
            .Distinct()
            .ToDictionary(wanted => Path.GetFileName(wanted), wanted => Path.GetFileName(PlaceOf(wanted)));

    /// <summary>The chosen files that are here as HepBayes wrote them.</summary>
    public List<string> OwnFiles(Func<string, bool> chosen) => OwnFiles(chosen, Ledger.Read(path));

    /// <summary>
    /// Deletes the chosen files that are HepBayes's. Those that it is only presumed to have written go to superseded/.
    /// </summary>
    public void Remove(Func<string, bool> chosen)
    {
        var ledger = Ledger.Read(path);
        ledger.Save();
        foreach (var name in OwnFiles(chosen, ledger))
        {
            if (ledger.OwnerOf(name) == Owner.Presumed)
            {
                SetAside(name);
            }
            else
            {
                Patience.Delete(PathOf(name));
            }
        }
    }

    /// <summary>
    /// Moves the chosen files that are HepBayes's to superseded/, in place of its earlier ones there.
    /// </summary>
    public void Supersede(Func<string, bool> chosen)
    {
        var ledger = Ledger.Read(path);
        var moves = new List<(string Name, string Target)>();
        foreach (var name in OwnFiles(chosen, ledger))
        {
            var isCertain = ledger.OwnerOf(name) == Owner.HepBayes;
            var target = isCertain ? FreeName($"{Superseded}/{name}", ledger) : UnusedAside(name);
            ledger.Add(new(isCertain ? Owner.HepBayes : Owner.User, Fingerprint.OfFile(PathOf(name))!.Value, target));
            moves.Add((name, target));
        }

        ledger.Save();
        moves.ForEach(move => Patience.Move(PathOf(move.Name), Prepared(move.Target)));
    }

    /// <summary>Moves a file, whoever's it is, to superseded/, where it stays until the user deletes it.</summary>
    public void SetAside(string name)
    {
        if (File.Exists(PathOf(name)))
        {
            Patience.Move(PathOf(name), Prepared(UnusedAside(name)));
        }
    }

    /// <summary>
    /// Makes the chosen files the user's for good if they are inputs, so that a later command leaves them too.
    /// </summary>
    public void DisownInputs(Func<string, bool> chosen)
    {
        var ledger = Ledger.Read(path);
        foreach (var name in ledger.Names.Where(name => chosen(name) && IsInput(name)).ToList())
        {
            if (Fingerprint.OfFile(PathOf(name)) is { } content)
            {
                ledger.Add(new(Owner.User, content, name));
            }
        }

        ledger.Save();
    }

    private void RequireFree(string name, Ledger ledger)
    {
        if (!IsFree(name, ledger))
        {
            throw new InputException(
                ErrorCode.FolderExists,
                new(PathOf(name)),
                IsInput(name)
                    ? "This file is one of the command's inputs, and would be overwritten."
                    : "This file would be overwritten, but HepBayes did not write it, or it has been edited since.",
                $"Move it or rename it, or choose another place with {Setting.Folder}."
            );
        }
    }

    private List<string> OwnFiles(Func<string, bool> chosen, Ledger ledger) =>
        [.. ledger.Names.Where(name => chosen(name) && IsOwn(name, ledger))];

    private bool IsOwn(string name, Ledger ledger) => ledger.OwnerOf(name) != Owner.User && !IsInput(name);

    private bool IsFree(string name, Ledger ledger) => !IsTaken(name) || IsOwn(name, ledger);

    private bool IsTaken(string name) => Path.Exists(PathOf(name));

    private bool IsInput(string name) => inputs.Any(input => FileTree.AreSame(input, PathOf(name)));

    private string FreeName(string name, Ledger ledger) =>
        IsFree(name, ledger)
            ? name
            : FreeName(Path.ChangeExtension(name, BesideMark + Path.GetExtension(name)), ledger);

    private string UnusedAside(string name)
    {
        var aside = $"{Superseded}/{name}";
        for (var copy = 2; IsTaken(aside); copy++)
        {
            aside = $"{Superseded}/{Path.ChangeExtension(name, null)}-{copy}{Path.GetExtension(name)}";
        }

        return aside;
    }

    private string PathOf(string name) => Path.Combine(path, name.Replace('/', Path.DirectorySeparatorChar));

    /// <summary>The file's path, once its folder exists.</summary>
    private string Prepared(string name)
    {
        Directory.CreateDirectory(Path.GetDirectoryName(PathOf(name))!);
        return PathOf(name);
    }
}
