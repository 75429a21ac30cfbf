using HepBayes.Data;
using HepBayes.Language.Syntax;

namespace HepBayes.Language.Passes;

/// <summary>Reads the files that <c>group</c> and <c>table</c> lines name.</summary>
internal sealed class InputFiles(SourceSet sources)
{
    public IReadOnlyList<Word> Levels(GroupStatement s)
    {
        var file = s.Source!.Beside(s.Request!.File, TableLimits.FileBytes);
        sources.Link(s.Source, s.Request.File.Place, file);
        return [];
    }
}
