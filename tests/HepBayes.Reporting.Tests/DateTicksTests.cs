using HepBayes.Data;
using HepBayes.Reporting.Views;

namespace HepBayes.Reporting.Tests;

public sealed class DateTicksTests
{
    private static readonly Timeline Days = new(TimeUnit.Days, Moment.Of(new(2015, 1, 1)));

    [Fact]
    public void Ticks_fall_on_the_first_of_a_month_or_a_year()
    {
        Assert.Equal(
            [new(0, "2015-01"), new(90, "2015-04"), new(181, "2015-07"), new(273, "2015-10")],
            DateTicks.Between(Days, -5, 340, 5)
        );
        Assert.Equal([new(365, "2016"), new(731, "2017"), new(1096, "2018")], DateTicks.Between(Days, 10, 1200, 4));
        Assert.Null(DateTicks.Between(Days, 0, 20, 5));
    }
}
