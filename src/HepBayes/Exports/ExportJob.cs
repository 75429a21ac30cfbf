using HepBayes.Errors;
using HepBayes.Runs;

namespace HepBayes.Exports;

internal enum ExportFormat
{
    NetCdf,
    StanCsv,
    Latex,
}

/// <summary>Writes a run in one of the formats of export.</summary>
/// <param name="thin">One draw in so many is kept.</param>
internal sealed class ExportJob(FinishedRun run, ExportFormat format, int thin, int threads)
{
    private bool HasFileForEachChain => format == ExportFormat.StanCsv;

    private string Extension => format == ExportFormat.Latex ? ".tex" : ".nc";

    /// <summary>Into the run's exports folder. The caller holds the run's lock.</summary>
    public IReadOnlyList<PlacedFile> WriteInRun() =>
        InChainOrder(run.Folder.Files.Add(OnClash.WriteBeside, staging => Write(new RunFolder(staging).Exports, null)));

    /// <summary>To a file or into a folder. An earlier export is replaced, but no other file.</summary>
    public IReadOnlyList<PlacedFile> WriteTo(string path)
    {
        if (path.Length == 0 || (HasFileForEachChain && File.Exists(path)))
        {
            throw new InputException(
                ErrorCode.BadSetting,
                Setting.Folder.Place,
                $"'{path}' is not a folder.",
                "Name a folder for the exported files."
            );
        }

        var inputs = RunInputs.PathsOf(run.Study.Sources);
        if (HasFileForEachChain || Directory.Exists(path) || Path.EndsInDirectorySeparator(path))
        {
            return InChainOrder(new OutputFolder(path, inputs).Add(OnClash.Refuse, staging => Write(staging, null)));
        }

        if (File.Exists(path) && Path.GetExtension(path) != Extension)
        {
            throw new InputException(
                ErrorCode.FolderExists,
                new(path),
                "This file exists, and is not of the kind being exported.",
                $"Give {Setting.Folder} a name that ends in {Extension}."
            );
        }

        var folder = Path.GetDirectoryName(path) is { Length: > 0 } parent ? parent : ".";
        new OutputFolder(folder, inputs).Add(OnClash.Refuse, staging => Write(staging, Path.GetFileName(path)));
        return [new(path, path)];
    }

    /// <summary>The names differ only in the chain's number, so the shorter come first.</summary>
    private static List<PlacedFile> InChainOrder(IEnumerable<PlacedFile> files) =>
        [.. files.OrderBy(file => file.Wanted.Length)];

    private void Write(string folder, string? name)
    {
        var file = Path.Combine(folder, name ?? run.Study.Name + Extension);
        if (HasFileForEachChain)
        {
            StanCsvExport.Write(RunExport.Of(run, thin, threads), folder);
        }
        else if (format == ExportFormat.Latex)
        {
            LatexExport.Write(RunExport.SummaryOf(run), file);
        }
        else
        {
            NetCdfExport.Write(RunExport.Of(run, thin, threads), file);
        }
    }
}
