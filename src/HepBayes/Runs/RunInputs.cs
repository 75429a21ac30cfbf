using System.Globalization;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Sampling;

namespace HepBayes.Runs;

/// <summary>The copies of a study's files that go into a run's inputs folder.</summary>
internal sealed class RunInputs(SourceSet sources, IReadOnlyList<(string Name, byte[] Content)> files)
{
    public IReadOnlyDictionary<string, string> Checksums { get; } = files.ToDictionary(file => file.Name, file => Checksum(file.Content));

    public static RunInputs Of(SourceSet sources, string studyFileName) => new(sources, sources.Flatten(studyFileName));

    /// <summary>A checkpoint is of use only with the very study that made it.</summary>
    public static void RequireUnchanged(RunFolder folder, RunManifest manifest)
    {
        foreach (var (name, checksum) in manifest.Inputs)
        {
            var path = Path.Combine(folder.Inputs, Path.GetFileName(name));
            if (!File.Exists(path) || Checksum(File.ReadAllBytes(path)) != checksum)
            {
                var study = Path.Combine(folder.Inputs, manifest.Study);
                throw new InputException(
                    ErrorCode.InputsChanged,
                    new(path),
                    "This file has been changed or removed since the run began.",
                    $"Undo that, or start afresh with: {Shell.Line("hepbayes", "fit", study, "--force", "--out", folder.Path)}"
                );
            }
        }
    }

    /// <summary>Whether any of the originals lies in a folder.</summary>
    public bool ComeFrom(string folder) =>
        sources.Files.Any(file => file.Key.StartsWith(Path.GetFullPath(folder) + Path.DirectorySeparatorChar, StringComparison.Ordinal));

    public void Write(string folder)
    {
        foreach (var (name, content) in files)
        {
            AtomicFile.Write(Path.Combine(folder, name), stream => stream.Write(content));
        }
    }

    private static string Checksum(byte[] content) => ChecksumStream.Of(content).ToString("x8", CultureInfo.InvariantCulture);
}
