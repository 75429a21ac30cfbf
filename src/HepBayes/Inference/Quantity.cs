using HepBayes.Language;
using HepBayes.Reproduction;

namespace HepBayes.Inference;

internal enum QuantityKind
{
    Parameter,
    InitialCondition,
    R0,
    Component,

    /// <summary>A strain's own R0.</summary>
    StrainR0,

    /// <summary>In a seasonal model, R0 for the rates at the start.</summary>
    R0AtStart,
    Report,
}

/// <summary>Something that has a value in every draw.</summary>
internal sealed record Quantity(string Name, QuantityKind Kind, string Description)
{
    public bool IsReproductionNumber => Kind is >= QuantityKind.R0 and <= QuantityKind.R0AtStart;

    public static Quantity Of(Parameter parameter) =>
        new(
            parameter.OutputName,
            parameter.IsInitial ? QuantityKind.InitialCondition : QuantityKind.Parameter,
            parameter.Description
        );

    public static Quantity Of(Report report) => new(report.Name, QuantityKind.Report, report.Description);

    /// <summary>The quantity that a column of a model's draws holds.</summary>
    public static Quantity Named(Model model, string name) =>
        model.Parameters.Select(Of).Concat(model.Reports.Select(Of)).FirstOrDefault(quantity => quantity.Name == name)
        ?? Derived(model, name);

    /// <summary>R0, or one of the names that follow it in the results.</summary>
    public static Quantity Derived(Model model, string name)
    {
        var (kind, description) = name switch
        {
            _ when name == model.R0Name => (QuantityKind.R0, "Basic reproduction number"),
            _ when name == R0Names.AtStart(model) => (QuantityKind.R0AtStart, "R0 for the rates at the start"),
            _ when R0Names.IsOfStrain(model, name) => (QuantityKind.StrainR0, "R0 of one strain"),
            _ => (QuantityKind.Component, "Component of R0"),
        };
        return new(name, kind, description);
    }
}
