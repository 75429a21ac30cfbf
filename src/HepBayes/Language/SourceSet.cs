using System.Text;
using HepBayes.Errors;
using HepBayes.Language.Syntax;

namespace HepBayes.Language;

/// <summary>The files that a study was read from, and where each names another.</summary>
internal sealed class SourceSet(SourceFile root)
{
    private readonly List<(SourceFile From, Place Place, SourceFile To)> links = [];

    public SourceFile Root => root;

    public IEnumerable<SourceFile> Files => links.Select(link => link.To).Prepend(root).DistinctBy(file => file.Key);

    public void Link(SourceFile from, Place place, SourceFile to) => links.Add((from, place, to));

    /// <summary>
    /// Copies of all the files for one folder, the study first. References between them are rewritten, so that the copies
    /// stand alone and load as the originals did.
    /// </summary>
    public List<(string Name, byte[] Content)> Flatten(string? studyFileName = null)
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

        return [.. Files.Select(file => (names[file.Key], Relinked(file, names)))];
    }

    private byte[] Relinked(SourceFile file, Dictionary<string, string> names)
    {
        var own = links.Where(link => link.From.Key == file.Key).ToList();
        if (own.Count == 0)
        {
            return file.Content;
        }

        var lines = Parser.Lines(file.Text);
        foreach (var (_, place, to) in own)
        {
            lines[place.Line - 1] = lines[place.Line - 1].Remove(place.Column - 1, place.Length)
                .Insert(place.Column - 1, $"\"{names[to.Key].Replace("\"", "\"\"")}\"");
        }

        return Encoding.UTF8.GetBytes(string.Join('\n', lines));
    }
}
