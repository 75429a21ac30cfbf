namespace HepBayes.Data;

/// <summary>The names under which agencies print a row or a column that sums up others.</summary>
internal static class TotalNames
{
    private const int MaxLength = 40;

    private static readonly HashSet<string> Averages = Words("MEAN AVERAGE MEDIAN MOYENNE PROMEDIO MITTELWERT 平均");

    /// <summary>Words that also mark a total beside others, as in "Total cases" or "Canada total".</summary>
    private static readonly HashSet<string> Sums = Words(
        "TOTAL TOTALS SUBTOTAL TOTALE TOTAAL TOTALT TOTALES TOTAUX GESAMT INSGESAMT SUMME ZUSAMMEN RAZEM OGOŁEM CELKEM"
            + " UKUPNO TOPLAM YHTEENSA ΣΥΝΟΛΟ ВСЕГО ИТОГО УСЬОГО ВСЬОГО"
    );

    private static readonly HashSet<string> Whole = Words(
        "GRANDTOTAL TOTALGERAL TOTALGENERAL NATIONALTOTAL SUM ALL OVERALL NATIONAL NATIONWIDE BOTH BOTHSEXES "
            + "BOTHGENDERS"
            + " ALLYEARS ALLAGES ALLAGEGROUPS ALLSEXES ALLGENDERS ALLPERSONS ALLPEOPLE ALLRACES ALLGROUPS "
            + "ALLREGIONS ALLAREAS"
            + " ALLSTATES ALLPROVINCES ALLCOUNTIES ALLDISTRICTS ENSEMBLE TOUSAGES LESDEUXSEXES AMBOSSEXOS TODOS TODAS"
            + " TODASLASEDADES ALLE IALT JUMLAH ОБАПОЛА 合计 总计 小计 总数 累计 年合计 全年 全国 合計 總計 小計 総数 総計 總數 全國"
            + " 計 男女計 全年齢 합계 총계 소계 전체 전국 계"
    );

    private static readonly HashSet<string> Legacy = Words(
        "TOTAL TOTALS SUBTOTAL GRANDTOTAL TOTALGERAL TOTALGENERAL TOTALE SUM ALL ALLYEARS OVERALL MEAN AVERAGE"
            + " NATIONAL NATIONALTOTAL NATIONWIDE GESAMT INSGESAMT SUMME 合计 总计 小计 总数 累计 年合计 全年 平均 全国 合計"
            + " 總計"
    );

    /// <summary>The fewer names that a <see cref="LegacyReading"/> knows.</summary>
    public static bool IsLegacy(string text) => text.Length <= MaxLength && Legacy.Contains(Letters(text));

    public static bool Has(string text)
    {
        if (text.Length is 0 or > MaxLength || !text.Any(char.IsLetter))
        {
            return text is "00+";
        }

        var key = Letters(text);
        return Whole.Contains(key) || Averages.Contains(key) || Sums.Contains(key) || HasSumAtEdge(text);
    }

    public static bool IsAverage(string text) => Averages.Contains(Letters(text));

    /// <summary>How many of a row's cells name a total. A subtotal has more than the rows that it sums.</summary>
    public static int CountIn(Formats.SheetRow row) => row.Texts.Count(Has);

    private static bool HasSumAtEdge(string text) =>
        text.Split([' ', ',', '(', ')', ':'], StringSplitOptions.RemoveEmptyEntries) is [var first, .., var last]
        && (Sums.Contains(Letters(first)) || Sums.Contains(Letters(last)));

    private static string Letters(string text) => string.Concat(CellText.Key(text).Where(char.IsLetter));

    private static HashSet<string> Words(string list) => [.. list.Split(' ')];
}
