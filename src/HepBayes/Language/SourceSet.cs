using System.Text;
using HepBayes.Errors;
using HepBayes.Language.Syntax;

namespace HepBayes.Language;

/// <summary>Text to put in the place of some of a file's, in a copy of that file.</summary>
internal sealed record SourceEdit(SourceFile File, Place Place, string Text);

/// <summary>The files that a study was read from, and where each names another.</summary>
internal sealed class SourceSet(SourceFile root)
{
    private readonly List<(SourceFile From, Place Place, SourceFile To)> links = [];

    public SourceFile Root => root;

    public IEnumerable<SourceFile> Files => links.Select(link => link.To).Prepend(root).DistinctBy(file => file.Key);

    public void Link(SourceFile from, Place place, SourceFile to) => links.Add((from, place, to));

    /// <summary>
    /// Copies of all the files for one folder, the study first. References between them are rewritten, so that the
    /// copies stand alone and load as the originals did.
    /// </summary>
    public List<(string Name, byte[] Content)> Flatten(
        string? studyFileName = null,
        IEnumerable<SourceEdit>? edits = null
    )
    {
        var (names, taken) = (new Dictionary<string, string>(), new HashSet<string>(StringComparer.OrdinalIgnoreCase));
        foreach (var file in Files)
        {
            var wanted = file == root && studyFileName is not null ? studyFileName : Path.GetFileName(file.Name);
            var name = wanted;
            for (var copy = 2; !taken.Add(name); copy++)
            {
                name = $"{Path.GetFileNameWithoutExtension(wanted)}-{copy}{Path.GetExtension(wanted)}";
            }

            names[file.Key] = name;
        }

        var relinks = links.Select(link => new SourceEdit(
            link.From,
            link.Place,
            $"\"{names[link.To.Key].Replace("\"", "\"\"")}\""
        ));
        var all = relinks.Concat(edits ?? []).ToLookup(edit => edit.File.Key);
        return
        [
            .. Files.Select(file =>
                (names[file.Key], all.Contains(file.Key) ? Edited(file, all[file.Key]) : file.Content)
            ),
        ];
    }

    /// <summary>
    /// Works from the right, so that each edit's place still holds. Of insertions at one place, the last comes first.
    /// </summary>
    private static byte[] Edited(SourceFile file, IEnumerable<SourceEdit> edits)
    {
        var lines = Parser.Lines(file.Text);
        foreach (var (_, place, text) in edits.OrderByDescending(edit => edit.Place.Column))
        {
            lines[place.Line - 1] = lines[place.Line - 1]
                .Remove(place.Column - 1, place.Length)
                .Insert(place.Column - 1, text);
        }

        return Encoding.UTF8.GetBytes(string.Join('\n', lines));
    }
}
