using HepBayes.Data;
using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data;

public class ValueMarkTests
{
    [Theory]
    [InlineData("17 p", "17")]
    [InlineData("17e", "17")]
    [InlineData("17 bp", "17")]
    [InlineData("17*", "17")]
    [InlineData("17 (r)", "17")]
    [InlineData("1 700 [note 2]", "1700")]
    [InlineData("17²", "17")]
    [InlineData(":", "NaN")]
    [InlineData(": c", "NaN")]
    [InlineData("[c]", "NaN")]
    [InlineData("**", "NaN")]
    [InlineData("Suppressed", "NaN")]
    [InlineData("n.d.", "NaN")]
    [InlineData("#DIV/0!", "NaN")]
    [InlineData("#WERT!", "NaN")]
    [InlineData("#¡REF!", "NaN")]
    [InlineData("Err:502", "NaN")]
    public void A_usual_mark_is_read_with_a_warning(string cell, string value)
    {
        var table = Read($"t;n|1;5|2;{cell}", "t: n; blank zero");
        Assert.Equal($"1=5 2={value}", table.Series());
        Assert.Contains(cell, table.Log.Warnings.Single());
    }

    [Theory]
    [InlineData("<5", "missing", "<5", "NaN")]
    [InlineData("U", "missing", "U", "NaN")]
    [InlineData("1-4", "missing", "1-4", "NaN")]
    [InlineData("17 k", "flags", "k", "17")]
    public void Another_mark_must_be_declared(string cell, string option, string mark, string value)
    {
        AssertRefused(Bytes($"t,n|1,5|2,{cell}"), "t: n", 209, $"`{option} \"{mark}\"`");
        AssertRead($"t,n|1,5|2,{cell}", $"t: n; {option} {mark}", $"1=5 2={value}", mark);
    }

    [Fact]
    public void A_number_may_stand_for_missing() => AssertRead("t,n|1,5|2,-999", "t: n; missing -999", "1=5 2=NaN");

    [Theory]
    [InlineData("cp932", 932, "報告数")]
    [InlineData("Shift-JIS", 932, "報告数")]
    [InlineData("MS949", 949, "발생수")]
    [InlineData("euc_kr", 949, "발생수")]
    [InlineData("cp950", 950, "確定病例數")]
    [InlineData("GBK", 936, "发病数")]
    [InlineData("win1251", 1251, "случаи")]
    [InlineData("cp866", 866, "случаи")]
    [InlineData("1250", 1250, "zachorowań")]
    [InlineData("cp1253", 1253, "κρούσματα")]
    [InlineData("latin-1", 28591, "Fälle")]
    [InlineData("tis-620", 874, "ผู้ป่วย")]
    [InlineData("MacRoman", 10000, "Fälle")]
    public void A_code_page_goes_by_its_usual_name_or_is_found_from_the_names_asked_for(
        string name,
        int page,
        string column
    )
    {
        var encoding = TextDecoder.Named(name);
        Assert.Equal(page, encoding.CodePage);
        var content = encoding.GetBytes($"t,{column}\n1,2");
        Assert.Equal("1=2", TableReader.Read(content, Request($"t: {column}; encoding {name}")).Series());
        Assert.Equal("1=2", TableReader.Read(content, Request($"t: {column}")).Series());
    }
}
