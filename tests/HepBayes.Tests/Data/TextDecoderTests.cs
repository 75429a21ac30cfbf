using HepBayes.Data;

namespace HepBayes.Tests.Data;

public class TextDecoderTests
{
    [Theory]
    [InlineData("utf-8", true, "param β = 1 # 乙肝")]
    [InlineData("utf-8", false, "param β = 1 # 乙肝")]
    [InlineData("utf-16", true, "param β = 1 # 乙肝")]
    [InlineData("utf-16", false, "年份,发病数\n2004,1")]
    [InlineData("utf-16BE", false, "param β = 1 # 乙肝一")]
    [InlineData("utf-32", true, "param β = 1")]
    [InlineData("gb18030", false, "年份,发病数\n2004,1")]
    [InlineData("gb18030", false, "param β = 1")]
    [InlineData("windows-1252", false, "Federação;2008")]
    [InlineData("windows-1252", false, "Größe;Fälle – “x”")]
    public void Tells_the_encoding_from_the_bytes(string name, bool marked, string text)
    {
        var encoding = TextDecoder.Named(name);
        Assert.Equal(
            text,
            TextDecoder.Decode([.. marked ? encoding.GetPreamble() : [], .. encoding.GetBytes(text)], "a.hb")
        );
    }

    [Fact]
    public void Another_encoding_can_be_named() =>
        Assert.Equal(
            "1=2",
            TableReader
                .Read(TextDecoder.Named("koi8-r").GetBytes("год,n\n1,2"), Tables.Request("год: n; encoding koi8-r"))
                .Series()
        );

    [Fact]
    public void Refuses_binary_data() =>
        Assert.Throws<InputException>(() => TextDecoder.Decode([1, 0, 0, 2, 0, 0, 3], "a.hb"));
}
