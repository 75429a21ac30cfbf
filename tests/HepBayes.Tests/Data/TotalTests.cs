using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data;

public class TotalTests
{
    [Theory]
    [InlineData("Both sexes")]
    [InlineData("All ages")]
    [InlineData("00+")]
    [InlineData("Ensemble")]
    [InlineData("Всего")]
    [InlineData("Total (all regions)")]
    [InlineData("Deutschland")]
    [InlineData("T")]
    [InlineData("999")]
    [InlineData("")]
    public void A_total_is_left_out_under_any_name(string name)
    {
        const string Sums = "2018=100 2019=80";
        AssertRead(
            $"year,p,n|2018,{name},100|2018,1,60|2018,2,40|2019,{name},80|2019,1,50|2019,2,30",
            "year: n; repeats sum",
            Sums,
            "totals"
        );
        AssertRead($"p,2018,2019|A,60,50|B,40,30|{name},100,80", "year: n; repeats sum", Sums, "totals");
    }

    [Theory]
    [InlineData(
        "p,2018,2019,2020|UK,610,720,835|North,300,410,500|a,100,150,210|b,200,260,290|c,130,110,140|"
            + "d,180,200,195|South,310,310,335",
        "",
        "2018=610 2019=720 2020=835"
    )]
    [InlineData(
        "s,a,2018,2019|m,y,10,11|m,o,20,23|m,z,30,34|f,y,5,7|f,o,8,9|f,z,13,16|p,y,15,18|p,o,28,32|p,z,43,50",
        "",
        "2018=43 2019=50"
    )]
    [InlineData("p,2018,2019|A,1,0|B,2,1|C,3,1", "; totals C", "2018=3 2019=1")]
    [InlineData("p,2018,2019|A,60,50|B,40,30|C,100,80", "; totals none", "2018=200 2019=160")]
    [InlineData("p,2018,2019|A,60,50|B,40,30|All Saints,100,20", "", "2018=200 2019=100")]
    [InlineData("p,2018,2019|A,60,50|B,60,50|C,0,0", "", "2018=120 2019=100")]
    public void Sums_count_each_case_once(string table, string clauses, string series) =>
        AssertRead(table, "year: n; repeats sum" + clauses, series);

    [Theory]
    [InlineData("p,2018,2019|A,600,500|B,400,300|C,1010,803", "2018=2010 2019=1603", "nearly the sum")]
    [InlineData("p,2018,2019|A,6,5|B,4,", "2018=10 2019=NaN", "`blank zero`")]
    public void A_doubtful_sum_draws_a_warning(string table, string series, string told) =>
        AssertRead(table, "year: n; repeats sum", series, told);

    [Theory]
    [InlineData("p,2018,2019|A,1,0|B,2,1|C,3,1", "`totals \"C\"`")]
    [InlineData("p,2018,2019|Total,100,80|Male,60,50|Female,40,30|Young,30,10|Old,70,70", "2 times the total")]
    public void A_sum_that_may_count_twice_is_refused(string table, string words) =>
        AssertRefused(Bytes(table), "year: n; repeats sum", 218, words);

    [Fact]
    public void Groups_of_chance_counts_are_never_taken_for_totals_and_their_total_always_is()
    {
        var random = new Random(6);
        for (var round = 0; round < 300; round++)
        {
            var (years, size) = (Enumerable.Range(2000, random.Next(4, 9)).ToList(), random.Next(10, 200));
            var groups = Enumerable
                .Range(0, random.Next(2, 12))
                .Select(_ => years.ConvertAll(_ => random.Next(1, size)))
                .ToList();
            var sums = years.Select((_, i) => groups.Sum(group => group[i])).ToList();
            if (round % 2 == 0)
            {
                groups.Insert(random.Next(groups.Count + 1), sums);
            }

            var rows = groups.Select((group, i) => $"g{i},{string.Join(',', group)}");
            var table = Read($"p,{string.Join(',', years)}|{string.Join('|', rows)}", "year: n; repeats sum");
            Assert.Equal(sums, table.Rows.Select(row => (int)row.Values[0]));
        }
    }
}
