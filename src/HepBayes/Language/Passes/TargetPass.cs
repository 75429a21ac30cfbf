using HepBayes.Data;
using HepBayes.Language.Syntax;
using HepBayes.Symbolic;

namespace HepBayes.Language.Passes;

/// <summary>Builds targets. Names are bound at once; times need the time axis.</summary>
internal sealed class TargetPass(Scope scope)
{
    private readonly List<(TargetStatement Statement, Expr Condition)> targets =
    [
        .. scope
            .Latest<TargetStatement>(s => s.Subject.Text, "The target")
            .Select(s => (s, scope.Binder.Bind(s.Condition, Context.Anything with { What = "A target" }))),
    ];

    public List<Target> Build(Model model, Timeline timeline)
    {
        Target Checked(TargetStatement s, Expr condition)
        {
            var time = timeline.ToTime(TimeAxis.Parse(s.By), s.By.Place);
            return Target.Checked(s.Subject.Text, Traversal.Unmarked([condition])[0], time, model, s.Place, s.By.Place);
        }

        return [.. targets.Select(t => scope.Problems.Try(() => Checked(t.Statement, t.Condition))).OfType<Target>()];
    }
}
