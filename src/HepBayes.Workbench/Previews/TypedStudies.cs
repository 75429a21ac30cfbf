using HepBayes.Language;
using HepBayes.Workbench.Files;

namespace HepBayes.Workbench.Previews;

/// <summary>A study as it stands in the editor.</summary>
/// <param name="Revision">Changes when the files that the text names are to be read again.</param>
internal sealed record Preview(string Path, string Text, long Revision)
{
    /// <summary>The parameters whose sliders have been moved.</summary>
    public Dictionary<string, double> Values { get; init; } = [];

    /// <summary>The last time of the solution, or empty for the study's own.</summary>
    public string Until { get; init; } = "";
}

/// <summary>The last few texts, loaded, so that moving a slider compiles nothing.</summary>
internal sealed class TypedStudies
{
    private readonly RecentValues<(string, string, long), TypedStudy> recent = new(capacity: 3);

    public TypedStudy Of(Preview preview) =>
        recent.Get((preview.Path, preview.Text, preview.Revision), () =>
            new(
                StudyLoader.Load(
                    FolderPaths.IsBuiltIn(preview.Path)
                        ? SourceFile.Open(preview.Path)
                        : SourceFile.FromText(preview.Text, FolderPaths.OfStudy(preview.Path))
                )
            )
        );
}
