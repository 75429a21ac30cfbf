using System.Text;
using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Runs;

namespace HepBayes.Workbench.Files;

/// <summary>A study's file and its draft.</summary>
/// <param name="Text">Null, like the version, if the file is gone.</param>
/// <param name="Notices">What was done that the user did not ask for.</param>
internal sealed record StudyState(
    string Path,
    string? Text,
    string? Version,
    Edit? Draft,
    IReadOnlyList<string> Notices
)
{
    public bool IsBuiltIn { get; init; }

    /// <summary>
    /// The time of the last draft that a page saved or gave up. It tells other pages that their draft was not lost.
    /// </summary>
    public long Settled { get; init; }
}

/// <summary>
/// Opens and saves studies. No text is ever dropped for another that was not made from it: the one that has to give way
/// is written beside the study.
/// </summary>
internal sealed class StudyFiles
{
    private readonly Lock writing = new();
    private readonly Dictionary<string, long> settled = [];

    /// <summary>Returns the path, which is another if the name was taken.</summary>
    public static string Create(string path, string text) =>
        FolderPaths.WriteWithoutReplacing(FolderPaths.OfStudy(path), Encoding.UTF8.GetBytes(text));

    public StudyState Open(string path)
    {
        if (FolderPaths.IsBuiltIn(path))
        {
            return new(path, new SavedText(SourceFile.Open(path)).Text, "", null, []) { IsBuiltIn = true };
        }

        lock (writing)
        {
            return State(FolderPaths.OfStudy(path), []);
        }
    }

    public StudyState KeepDraft(Edit edit) => Change(edit, (_, _, _) => { });

    /// <summary>If the file has changed since the edit began, the edit stays a draft.</summary>
    public StudyState Save(Edit edit) => Change(edit, (mine, saved, notices) =>
        {
            if (saved is null || saved.Version == mine.Base)
            {
                Write(mine, saved, notices);
            }
        });

    public StudyState KeepMine(Edit edit) => Change(edit, (mine, saved, notices) =>
        {
            if (saved is not null)
            {
                notices.Add($"The other editor's version is kept as {SetAside(mine.Path, "theirs", saved.Content)}.");
            }

            Write(mine, saved, notices);
        });

    public StudyState KeepTheirs(Edit edit) => Change(edit, (mine, _, notices) =>
        {
            notices.Add($"Your version is kept as {SetAside(mine.Path, "mine", Encoding.UTF8.GetBytes(mine.Text))}.");
            Drafts.Remove(mine.Path);
        });

    private static string SetAside(string path, string whose, byte[] content) =>
        FolderPaths.WriteWithoutReplacing($"{Path.ChangeExtension(path, null)}-{whose}.hb", content);

    private static void Write(Edit edit, SavedText? saved, List<string> notices)
    {
        var content = saved?.Encode(edit.Text);
        if (saved is not null && content is null)
        {
            notices.Add("The file's encoding cannot hold this text, so it is now in UTF-8.");
        }

        content ??= Encoding.UTF8.GetBytes(saved?.WithLineEnds(edit.Text) ?? edit.Text);
        if (content.Length > ModelLimits.FileBytes || edit.Text.Contains('\0'))
        {
            throw new InputException(
                ErrorCode.CannotWrite,
                new(edit.Path),
                $"The text is larger than {ModelLimits.FileBytes >> 20} MB or holds a zero, so it stays a draft.",
                "Remove what does not belong in a study."
            );
        }

        // A link stays a link, and the file keeps its permissions.
        var target = Links.Resolve(edit.Path)!;
        if (saved is not null && new FileInfo(target).IsReadOnly)
        {
            throw new InputException(
                ErrorCode.CannotWrite,
                new(edit.Path),
                "The file is read-only, so the text stays a draft.",
                "Allow writing to it, and save again."
            );
        }

        AtomicFile.Write(target, stream =>
        {
            stream.Write(content);
            if (saved is not null && !OperatingSystem.IsWindows())
            {
                File.SetUnixFileMode(((FileStream)stream).SafeFileHandle, File.GetUnixFileMode(target));
            }
        });
        Drafts.Remove(edit.Path);
    }

    private StudyState State(string path, List<string> notices)
    {
        var saved = SavedText.Read(path);
        return new(path, saved?.Text, saved?.Version, Drafts.Of(path), notices)
        {
            Settled = settled.GetValueOrDefault(path),
        };
    }

    /// <summary>Makes an edit the draft, so that it is safe whatever follows, and then acts on it.</summary>
    private StudyState Change(Edit edit, Action<Edit, SavedText?, List<string>> act)
    {
        edit = edit with { Path = FolderPaths.OfStudy(edit.Path) };
        var notices = new List<string>();
        lock (writing)
        {
            var earlier = Drafts.Of(edit.Path);
            if (earlier?.Editor == edit.Editor && earlier.Time > edit.Time)
            {
                return State(edit.Path, notices);
            }

            if (
                earlier is not null
                && earlier.Editor != edit.Editor
                && earlier.Time != edit.Seen
                && earlier.Text != edit.Text
            )
            {
                var copy = SetAside(edit.Path, "other-window", Encoding.UTF8.GetBytes(earlier.Text));
                notices.Add($"Another window had unsaved edits of this study. They are kept as {copy}.");
            }

            Drafts.Keep(edit);
            var saved = SavedText.Read(edit.Path);
            if (saved?.Text == edit.Text)
            {
                Drafts.Remove(edit.Path);
            }
            else
            {
                act(edit, saved, notices);
            }

            if (Drafts.Of(edit.Path) is null)
            {
                settled[edit.Path] = Math.Max(edit.Time, earlier?.Time ?? 0);
            }

            return State(edit.Path, notices);
        }
    }
}
