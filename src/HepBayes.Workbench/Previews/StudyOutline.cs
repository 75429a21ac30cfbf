using HepBayes.Language;
using HepBayes.Workbench.Files;

namespace HepBayes.Workbench.Previews;

/// <summary>What the editor needs to know of a study that has no errors. Nothing is compiled for it.</summary>
internal static class StudyOutline
{
    private const int MaxNames = 2000;

    public static object Of(TypedStudy typed)
    {
        var (study, model) = (typed.Study, typed.Study.Model);
        return new
        {
            study.Description,
            model.HasR0,
            Unit = study.Unit?.ToString().ToLowerInvariant(),
            States = model.States.Count,
            Unknowns = study.Priors.Count,
            Rows = study.Tables.Sum(table => table.Rows.Count),
            Until = study.Timeline.Label(SolutionCurves.UsualEnd(study)),
            Files = study.Sources.Files.Where(file => !file.IsBuiltIn).Select(file => FolderPaths.Relative(file.Key)),
            Names = Names(study).DistinctBy(name => name.Name).Take(MaxNames),
            Sliders = Slider.AllOf(study, typed.Inputs),
            Warnings = study.Warnings.Select(Labels.In),
            Incidence = Incidence(model),
            Diagram = Diagram(model),
        };
    }

    /// <summary>A first guess at what a new table counts: a period's new infections, or else the first state.</summary>
    private static string? Incidence(Model model) =>
        model.Flows.FirstOrDefault(flow => flow is { IsInfection: true, Name: not null }) is { } infection
            ? $"total({(infection.Element is null ? infection.Name : $"sum({infection.Name})")})"
            : Analysis.Forecasting.Output.StateTotals(model).FirstOrDefault()?.Name;

    private static string? Diagram(Model model) =>
        Reporting.Views.ModelDiagram.Of(model) is { } diagram
            ? ShownFindings.SvgAddress(System.Text.Encoding.UTF8.GetBytes(diagram.ToSvg()))
            : null;

    private static IEnumerable<Term> Names(StudyDefinition study)
    {
        var model = study.Model;
        return
        [
            .. model.States.Select(s => new Term(s.Element?.Array ?? s.Name, "state", s.Description)),
            .. model.Parameters.Where(p => !p.IsInitial).Select(p => new Term(p.ArrayName, "parameter", p.Description)),
            .. model.Flows.Where(flow => flow.Name is not null).Select(flow => new Term(flow.Name!, "flow", "")),
            .. model.Reports.Select(r => new Term(r.Element?.Array ?? r.Name, "report", r.Description)),
            .. model.Groups.Select(group => new Term(group.Name, "group", $"{group.Count} levels")),
            .. model.Arrays.Keys.Concat(model.Names.Keys).Where(IsWhole).Select(name => new Term(name, "name", "")),
            .. study.Tables.SelectMany(table => table.Request.Columns).Select(c => new Term(c.Text, "column", "")),
        ];
    }

    private static bool IsWhole(string name) => !name.Contains('[') && !name.Contains('(');
}
