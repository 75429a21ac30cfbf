using System.Globalization;
using System.Text;
using HepBayes.Errors;
using HepBayes.Formats;
using HepBayes.Language;
using HepBayes.Sampling.Checkpoints;

namespace HepBayes.Runs;

/// <summary>The copies of a study's files that go into a run's inputs folder.</summary>
internal sealed class RunInputs(SourceSet sources, IReadOnlyList<(string Name, byte[] Content)> files)
{
    public IReadOnlyDictionary<string, string> Checksums { get; } =
        files.ToDictionary(file => file.Name, file => Checksum(file.Content));

    /// <summary>The name of the study's own copy.</summary>
    public string StudyFile => files[0].Name;

    /// <summary>The paths of the files that these are copies of.</summary>
    public IEnumerable<string> Originals => PathsOf(sources);

    /// <summary>Each copy, by its name from the run's folder.</summary>
    public IReadOnlyDictionary<string, Fingerprint> Fingerprints =>
        files.ToDictionary(file => "inputs/" + file.Name, file => Fingerprint.Of(new MemoryStream(file.Content)));

    /// <summary>The files on disk that a study was read from.</summary>
    public static IEnumerable<string> PathsOf(SourceSet sources) =>
        sources.Files.Where(file => !file.IsBuiltIn).Select(file => file.Key);

    public static RunInputs Of(StudyDefinition study) => new(study.Sources, study.Sources.Flatten(study.Name + ".hb"));

    /// <summary>A checkpoint is of use only with the very study that made it.</summary>
    public static void RequireUnchanged(RunFolder folder, RunManifest manifest)
    {
        foreach (var name in manifest.Inputs.Keys)
        {
            var path = Path.Combine(folder.Inputs, Path.GetFileName(name));
            if (!IsUnchanged(folder, manifest, name))
            {
                var study = Path.Combine(folder.Inputs, manifest.Study);
                throw new InputException(
                    ErrorCode.InputsChanged,
                    new(path),
                    "This file has been changed or removed since the run began.",
                    "Undo that, or start afresh with: "
                        + $"{Shell.Line("hepbayes", "fit", study, "--force", "--out", folder.Path)}"
                );
            }
        }
    }

    /// <summary>
    /// Version control and editors change line endings and add a byte-order mark, and neither changes a study.
    /// </summary>
    public static bool IsUnchanged(RunFolder folder, RunManifest manifest, string name)
    {
        var path = Path.Combine(folder.Inputs, Path.GetFileName(name));
        return File.Exists(path)
            && Spellings(File.ReadAllBytes(path)).Any(content => Checksum(content) == manifest.Inputs[name]);
    }

    public void Write(RunFolder folder) => new OutputFolder(folder.Path, Originals).Add(OnClash.Refuse, staging =>
        {
            foreach (var (name, content) in files)
            {
                AtomicFile.Write(Path.Combine(new RunFolder(staging).Inputs, name), stream => stream.Write(content));
            }
        });

    private static IEnumerable<byte[]> Spellings(byte[] content)
    {
        yield return content;

        // Latin-1 gives each byte a character of its own, whatever the file's real encoding.
        var unmarked = content.AsSpan().StartsWith(Encoding.UTF8.Preamble)
            ? content[Encoding.UTF8.Preamble.Length..]
            : content;
        foreach (var bytes in new[] { content, unmarked })
        {
            var text = Encoding.Latin1.GetString(bytes).Replace("\r\n", "\n");
            yield return Encoding.Latin1.GetBytes(text);
            yield return Encoding.Latin1.GetBytes(text.Replace("\n", "\r\n"));
        }
    }

    private static string Checksum(byte[] content) =>
        ChecksumStream.Of(content).ToString("x8", CultureInfo.InvariantCulture);
}
