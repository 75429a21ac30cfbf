using HepBayes.Reporting.Views;
using HepBayes.Statistics;

namespace HepBayes.Reporting.Tests;

public sealed class PosteriorSheetsTests
{
    [Fact]
    public void A_full_sheet_keeps_R0_the_single_unknowns_and_the_cells_that_mix_worst_in_their_order()
    {
        static QuantitySummary With(string name, double ess) => new(name, 0, 1, -2, -1, 0, 1, 2, 0, ess, ess, 1);
        var cells = Enumerable.Range(1, 300).Select(i => With($"rate[{i}]", 1000 - i)).ToList();
        List<QuantitySummary> all = [With("R0", 5000), .. cells, With("noise", 5000)];

        Assert.Equal(
            [all[0], .. cells[^(PosteriorSheets.MaxPanels - 2)..], all[^1]],
            PosteriorSheets.Choose(all, "R0")
        );
        Assert.Equal(all[..97], PosteriorSheets.Choose(all[..97], "R0"));
    }
}
