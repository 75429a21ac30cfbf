using HepBayes.Data;
using HepBayes.Errors;

namespace HepBayes.Tests.Data;

public class TimelineTests
{
    private static readonly Place Place = new("study.hb", 1);

    [Theory]
    [InlineData("Years", "2002", "2012-07-02", 2012.5)]
    [InlineData("Days", "2012-01-01", "2013-01-01", 366)]
    [InlineData("Weeks", "2015-W01", "2016-W01", 53)]
    [InlineData("Months", "2011-01", "2011-02-15", 1.5)]
    [InlineData("Months", "2011-01", "2010-11", -2)]
    [InlineData("Days", "2012-01-01", "-1.5", -1.5)]
    public void Converts_to_model_time(string unit, string origin, string moment, double time) =>
        Assert.Equal(time, new Timeline(Enum.Parse<TimeUnit>(unit), At(origin)).ToTime(At(moment), Place), 12);

    [Fact]
    public void A_date_needs_a_unit_and_an_origin()
    {
        Assert.Contains(
            "time in days",
            Assert.Throws<InputException>(() => new Timeline(null, At("0")).ToTime(At("2015-01"), Place)).Message
        );
        var error = Assert.Throws<InputException>(() =>
            new Timeline(TimeUnit.Days, At("0")).ToTime(At("2015-01"), Place)
        );
        Assert.Contains("start 2015-01-01", error.Message);
    }

    [Fact]
    public void A_time_converts_back_to_its_date()
    {
        var random = new Random(3);
        for (var i = 0; i < 5000; i++)
        {
            var (origin, date) = (
                DateOnly.FromDayNumber(random.Next(700_000, 750_000)),
                DateOnly.FromDayNumber(random.Next(700_000, 750_000))
            );
            var timeline = new Timeline((TimeUnit)(i % 4), Moment.Of(origin));
            Assert.Equal(date, timeline.ToDate(timeline.ToTime(Moment.Of(date), Place)));
        }
    }

    [Fact]
    public void Labels_follow_the_origin()
    {
        Assert.Equal("2012-02", new Timeline(TimeUnit.Months, At("2011-01")).Label(13));
        Assert.Equal("2011-01-15", new Timeline(TimeUnit.Weeks, At("2011-01")).Label(2));
        Assert.Equal("2004.5", new Timeline(TimeUnit.Years, At("2002")).Label(2004.5));
    }

    [Fact]
    public void A_label_has_an_end_and_a_number_is_itself()
    {
        Assert.Equal(At("2012-03-01"), TimeText.ParseEnd("2012-02"));
        Assert.Equal(At("2012-02-06"), TimeText.ParseEnd("2012-W05"));
        Assert.Equal(new Moment(2002), TimeText.ParseEnd("2002"));
        Assert.All(["", "beta", "NaN", "2011-13", "03/04/2011"], text => Assert.Null(TimeText.Parse(text)));
    }

    private static Moment At(string text) => TimeText.Parse(text).Value;
}
