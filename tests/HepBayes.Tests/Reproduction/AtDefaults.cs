using HepBayes.Analysis.Thresholds;
using HepBayes.Language;

namespace HepBayes.Tests.Reproduction;

internal static class AtDefaults
{
    public static R0Analysis Analysis(Model model) => new(new(model, model.Parameters, estimated: []), []);
}
