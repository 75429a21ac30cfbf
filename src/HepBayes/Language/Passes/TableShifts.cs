using HepBayes.Language.Syntax;

namespace HepBayes.Language.Passes;

/// <summary>
/// Lets a scenario change an input table. Scenarios change parameters, so such a table gains one that is added to it,
/// which is 0 until the scenario sets it to the difference.
/// </summary>
internal static class TableShifts
{
    private const string Suffix = "_shift";

    public static void Add(List<Statement> statements)
    {
        var changed = statements.OfType<ScenarioStatement>().SelectMany(s => s.Changes).Select(c => c.Subject.Text);
        var names = statements.OfType<TableStatement>().Select(s => s.Subject.Text).Intersect(changed).ToHashSet();
        for (var i = statements.Count - 1; i >= 0 && names.Count > 0; i--)
        {
            if (statements[i] is TableStatement { Subject: var name } table && names.Contains(name.Text))
            {
                var (shift, zero) = (name with { Text = name.Text + Suffix }, new NumberSyntax(0, name.Place));
                statements[i] = table with { Shift = shift.Text };
                statements.Insert(
                    i + 1,
                    new ParamStatement(shift, zero, $"Added to the table {name.Text}")
                    {
                        Selectors = table.Selectors,
                        Source = table.Source,
                    }
                );
            }
            else if (statements[i] is ScenarioStatement scenario)
            {
                statements[i] = scenario with
                {
                    Changes = [.. scenario.Changes.Select(c => names.Contains(c.Subject.Text) ? Shifted(c) : c)],
                };
            }
        }
    }

    private static SetStatement Shifted(SetStatement change) =>
        change with
        {
            Subject = change.Subject with { Text = change.Subject.Text + Suffix },
            Table = change.Subject.Text,
        };
}
