using System.Text;
using HepBayes.Data;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Runs;

namespace HepBayes.Workflows;

/// <summary>Writes an editable copy of a study, its model and its data into a new folder.</summary>
internal static class CopyWorkflow
{
    /// <summary>Returns the paths written. The study is first, and takes the folder's name.</summary>
    /// <param name="settings">Each <c>name=value</c> becomes a <c>set</c> line.</param>
    public static List<string> Run(string study, string folder, string[] settings)
    {
        FileBoundary.Require(folder);
        if (!IsFree(folder))
        {
            throw new InputException(
                ErrorCode.FolderExists,
                new(folder),
                "Something is already here.",
                "Choose a name that is not in use."
            );
        }

        var files = StudyLoader.Load(study, settings).Sources.Flatten(new DirectoryInfo(folder).Name + ".hb");
        files[0] = (files[0].Name, WithSettings(files[0].Content, settings));
        files.ForEach(file => AtomicFile.Write(Path.Combine(folder, file.Name), stream => stream.Write(file.Content)));
        return files.ConvertAll(file => Path.Combine(folder, file.Name));
    }

    private static bool IsFree(string folder) =>
        !string.IsNullOrWhiteSpace(folder)
        && !File.Exists(folder)
        && (!Directory.Exists(folder) || Directory.EnumerateFileSystemEntries(folder).All(FileTree.IsSystemLitter));

    private static byte[] WithSettings(byte[] study, string[] settings) =>
        settings.Length == 0
            ? study
            : Encoding.UTF8.GetBytes(
                TextDecoder.Decode(study, "").TrimEnd()
                    + "\n\n"
                    + string.Concat(settings.Select(setting => $"set {setting}\n"))
            );
}
