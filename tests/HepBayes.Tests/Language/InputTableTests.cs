using System.Text.RegularExpressions;
using HepBayes.Errors;
using HepBayes.Language;
using HepBayes.Symbolic;

namespace HepBayes.Tests.Language;

public class InputTableTests
{
    private const string Groups = "group age = 0, 5\ngroup sex = female, male\nstate X = 0\n";

    [Theory]
    [InlineData("x[age]", "", "age,x|5+,2|0-4,1", "1 2")]
    [InlineData("x[age]", "column n", "Title||AGE;n|under 5;1,5|5 and over;2|Total;3,5|Source: us", "1.5 2")]
    [InlineData("x[age]", "where sex = male", "age,sex,x|0,female,9|0,male,1|5,male,2", "1 2")]
    [InlineData("x[age]", "missing zero", "age,x|5,2", "0 2")]
    [InlineData("x[sex]", "", "sex,x|Male,2|other,7|FEMALE,1", "1 2")]
    [InlineData("x[age]", "regroup counts", "age,x|0,1|1-10,10|11+,4", "5 10")]
    [InlineData("x[age]", "regroup rates", "age,x|0,6|1-2,3|3+,2", "3.2 2")]
    [InlineData("x[age]", "regroup rates missing zero", "age,x|1-2,5", "2 0")]
    [InlineData("x[age]", "", "1|2", "1 2")]
    [InlineData("x[age]", "", "1,2", "1 2")]
    [InlineData("x[sex, age]", "", "sex,age,x|female,0,1|,5,3|male,0,2|,5,4", "1 2 3 4")]
    [InlineData("x[age, sex]", "", "age,male,female,total|0,2,1,3|5,4,3,7", "1 2 3 4")]
    [InlineData("x[age, sex]", "", "age,male_n,female_n|0,2,1|5,4,3", "1 2 3 4")]
    [InlineData("x[age, from age]", "", "from age,age,x|0,0,1|5,0,2|0,5,3|5,5,4", "1 2 3 4")]
    [InlineData("x[age, from age]", "", "age,5,0|0,2,1|5,4,3", "1 2 3 4")]
    [InlineData("x[age, from age]", "", ",0-4,5+|0-4,1,2|5+,3,4", "1 2 3 4")]
    [InlineData("x[age, from age]", "", "from age,0,5|0,1,3|5,2,4", "1 2 3 4")]
    [InlineData("x[age, from age]", "", "age,0.0e+00,5.0e+00|0,1,2|5,3,4", "1 2 3 4")]
    [InlineData("x[age, from age]", "missing zero", "1,NA|3,4", "1 0 3 4")]
    [InlineData("x[age, from age]", "", "0,5|1,2|3,4", "1 2 3 4")]
    [InlineData("x[age, from age]", "", "1,2|3,4", "1 2 3 4")]
    [InlineData("x[age, from age]", "", "0,5|5,0", "0 5 5 0")]
    [InlineData("x[sex, from sex]", "", "sex,female,male|female,1,2|male,3,4", "1 2 3 4")]
    public void Cells_are_matched_by_name_in_every_layout(string name, string options, string csv, string expected)
    {
        var study = Hb.Load($"{Groups}table {name} = \"d.csv\" {options}", csv.Replace('|', '\n'));
        Assert.Equal(expected, string.Join(' ', study.Model.Arrays["x"].Values));
    }

    [Theory]
    [InlineData("x[age, sex]", "", "age,sex,x|0,female,1", 134, "age 0-4, sex male, nor for 2 more")]
    [InlineData("x[age]", "", "age,x|0,1|5,", 134, "missing zero")]
    [InlineData("x[age]", "", "age,x|0,1|5,2|5+,3", 134, "rows 3 and 4")]
    [InlineData("x[age]", "", "age,x|0,1|1,1|5,2", 133, "0-4, 5+")]
    [InlineData("x[age]", "", "age,x|0-4,1|5-9,2", 133, "\"5-9\"")]
    [InlineData("x[sex]", "missing zero", "sex,x|femal,1|male,2", 130, "Did you mean female?")]
    [InlineData("x[age]", "", "age,y|0,1|5,2", 204, "column \"name\"")]
    [InlineData("x[age]", "", "age,x|0,1|5,many", 209, "many")]
    [InlineData("x[age]", "regroup counts", "age,x|0,1|3+,2", 133, "cannot be shared out")]
    [InlineData("x[age]", "regroup rates", "age,x|0,1|9+,2", 133, "cannot be averaged")]
    [InlineData("x[age]", "regroup rates", "age,x|1-4,1|5+,2", 134, "do not cover")]
    [InlineData("x[age]", "repeats sum", "age,x|0,1|5,2", 203, "table with times")]
    [InlineData("x[age, from age]", "", "age,0,10|0,1,2|5,3,4", 133, "\"10\"")]
    [InlineData("x[age, from age]", "", ",V1,V2|1,1,2|2,3,4", 133, "by position")]
    [InlineData("x[age, from age]", "", "1,2,3|4,6,6|7,8,9", 134, "age has 2 levels")]
    [InlineData("x[age]", "by year", "year,age,x|2000,0,1|2000,5,1|2001,0,2", 134, "age 5+ in 2001")]
    public void A_fault_is_named_once(string name, string options, string csv, int code, string text)
    {
        var problem = Assert.Single(
            Hb.Problems($"{Groups}table {name} = \"d.csv\" {options}\nlet y = sum(x)", csv.Replace('|', '\n'))
        );
        Assert.Equal($"HB{code}", $"{problem.Code}");
        Assert.Contains(text, $"{problem.Message} {problem.Remedy}");
    }

    [Theory]
    [InlineData("by year", "year,x|2000,1|2010,3|2005,", 5 + 10 + 30)]
    [InlineData("by year linear", "year,x|2000,1|2010,3", 5 + 20 + 30)]
    [InlineData("by year", "year,x|2000-2010,1|2010-2015,3", 5 + 10 + 30)]
    [InlineData("by year", "year,x|2000-01-01,1|2010-01-01,3", 5 + 10 + 30)]
    [InlineData("by year", "name,2000,2010|x,1,3", 5 + 10 + 30)]
    [InlineData("by year\nscenario s from 2015: x = 2 * x", "year,x|2000,1|2010,3", 5 + 10 + 15 + 30)]
    public void An_input_in_time_holds_its_ends(string options, string csv, double integral)
    {
        var study = Hb.Load(
            $"time in years\nstart 1995\nstate X = 0\nX' = x\ntable x = \"d.csv\" {options}",
            csv.Replace('|', '\n')
        );
        Hb.Near(
            integral,
            Hb.Solve(study, "X", [2020], new() { Scenario = study.Scenarios.SingleOrDefault() })[0],
            1e-12
        );
    }

    [Theory]
    [InlineData("x[age, from age]", "", "age,0,5|0,1,2|5,3,4")]
    [InlineData("x[age, from age]", "", "1,2|3,4")]
    [InlineData("x[age, sex]", "regroup counts", "age,sex,x|0,female,1|0,male,2|5+,female,3|5+,male,4")]
    [InlineData("x[age, sex]", "by year linear missing zero", "year,age,female,male|2000-2005,0,1,2|2005-2010,5,3,4")]
    public void A_damaged_table_loads_or_is_refused_with_a_remedy(string name, string options, string csv)
    {
        string[] odd = ["", ",", "|", "||", "NA", "total", "-1", "5+", "<5", "age", "x", "male", "#", "1e999", "0-0"];
        var (parts, random, refused) = (Regex.Split(csv, "([,|])"), new Random(1), 0);
        for (var round = 0; round < 300; round++)
        {
            var text = string.Concat(
                parts.Select(part => random.Next(parts.Length) < 2 ? odd[random.Next(odd.Length)] : part)
            );
            var error = Record.Exception(() =>
                Hb.Load($"{Groups}table {name} = \"d.csv\" {options}", text.Replace('|', '\n'))
            );
            Assert.True(error is null or InputException { Problems: [{ Remedy.Length: > 0 }, ..] }, $"{text}\n{error}");
            refused += error is null ? 0 : 1;
        }

        Assert.InRange(refused, 10, 290);
    }

    [Fact]
    public void An_initial_value_reads_an_input_at_the_start()
    {
        const string Text = "table x = \"d.csv\" by year linear\nstate X = 2 * x\nstate Y = 0\nset Y(0) = x\n";
        const string Csv = "year,x\n2000,1\n2010,3";
        Assert.Equal(6, Hb.Solve(Hb.Load(Text + "start 2005", Csv), "X + Y", [2020])[0]);
        Assert.Contains("start line", Hb.Problems(Text, Csv)[0].Remedy);
    }

    [Fact]
    public void Dates_in_an_input_count_from_the_first_row_of_data()
    {
        const string Text =
            "time in days\ntable x = \"d.csv\" by day\nstate X = 0\nX' = x\ndata \"d.csv\" by day\n"
            + "observe x ~ normal(X, 1)";
        Assert.Equal([0, 10], Hb.Fitted(Hb.Load(Text, "day,x\n2020-03-01,5\n2020-03-03,7\n")), (a, b) =>
            Math.Abs(a - b) < 1e-9
        );
    }

    [Fact]
    public void The_three_tables_of_the_UN_fit_one_model_with_single_years()
    {
        static string File(string name) => $"\"{Needs.Reference($"data/china_{name}_wpp2019.csv")}\" by time";
        var model = Hb.Load(
            $"""
            time in years
            group age = 0 to 100
            group sex = female, male
            table people[age, sex] = {File("population")} regroup counts
            table death[age, sex] = {File("death_rates")} regroup rates
            table fertility[age] = {File("fertility")} column births_per_woman_year regroup rates missing zero
            state X[age, sex] = 0
            """
        ).Model;
        double In1950(string text) => StudyLoader.ParseExpression(model, text, Setting.Expressions).Evaluate(_ => 1950);
        Assert.Equal(39673.73, In1950("sum(people[age < 5, male])"), 1e-8);
        Assert.Equal(0.023671162, In1950("death[3, male]"), 1e-15);
        Assert.Equal(6.11, In1950("sum(fertility)"), 1e-3);
    }

    [Theory]
    [InlineData("death_rates_wpp2019", "[age, sex]", "by time", "x[1-4, male]", 0.023671162)]
    [InlineData("population_wpp2019", "[age, sex]", "by time linear", "x[5, female]", 26816.395)]
    [InlineData("fertility_wpp2019", "[age]", "by time column births_per_woman_year", "x[20]", 0.27858)]
    [InlineData("contacts_prem2021_all", "[age, from age]", "", "x[age = 5, from age = 0]", 1.33569)]
    [InlineData("contacts_mistry2021_18groups", "[age, from age]", "", "x[age = 2, from age = 1]", 1.2918972134819757)]
    public void Published_inputs_load_as_they_are(string file, string groups, string options, string cell, double value)
    {
        var path = Needs.Reference($"data/china_{file}.csv");
        var levels = file.Contains("mistry") ? "= 1 to 18" : $"from \"{path}\"";
        var model = Hb.Load(
            $"time in years\ngroup age {levels}\ngroup sex = female, male\nstate X = 0\n"
                + $"table x{groups} = \"{path}\" {options}"
        ).Model;
        Assert.Equal(value, StudyLoader.ParseExpression(model, cell, Setting.Expressions).Evaluate(_ => 1950));
    }
}
