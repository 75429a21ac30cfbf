namespace HepBayes.Data.Times;

/// <summary>What the names of a table's time columns say about the times.</summary>
/// <param name="Labels">The names, one for each cell of an entry's time.</param>
/// <param name="HasCarriedYears">Whether a year that is written once was copied into the labels below it.</param>
internal sealed record TimeNames(IReadOnlyList<string> Labels, bool HasCarriedYears = false)
{
    /// <summary>What each column counts. Names tell; failing that the columns are a year, a month and a day.</summary>
    public Grain[] Roles =>
        [
            .. Labels.Select(
                (label, i) =>
                    GrainNamed(label) is not Grain.Number and var grain ? grain
                    : i == 0 ? Grain.Year
                    : i == 1 ? Grain.Month
                    : Grain.Day
            ),
        ];

    /// <summary>The shortest period that is named, or <see cref="Grain.Number"/>.</summary>
    public Grain Part =>
        Labels is [var only]
            ? GrainNamed(only)
            : Labels
                .Select(GrainNamed)
                .Where(grain => grain is Grain.Week or Grain.Month or Grain.Quarter)
                .FirstOrDefault();

    /// <summary>
    /// Whether a label's year was written for many rows, and so may be a season's and not the calendar's.
    /// </summary>
    public bool HasYearsApart => HasCarriedYears || Labels.Count > 1;

    public bool SayEnding =>
        (Has("ENDING", "ENDED") && !Has("TEND", "PEND", "MEND", "CEND"))
        || Has("WEEKEND", "ENDDATE", "PERIODEND", "ENDOF", "W/E", "WOCHENENDE", "TERMINANT", "FINISSANT")
        || Has("FINDESEMAINE", "FINDESEMANA", "FINALIZADA", "TERMINADA", "截至", "截止", "结束", "結束", "終了");

    /// <summary>A cell such as "Week ending 4 Jan 2020" names its column as well as a header does.</summary>
    public TimeNames WithWordsOf(string cell) =>
        Labels.Count == 1 && new TimeNames([cell]).SayEnding ? this with { Labels = [cell] } : this;

    public bool SayFiscal =>
        Has("FISCAL", "FINANCIAL", "SCHOOL", "ACADEMIC", "SEASON", "SAISON", "SCHULJAHR", "学年", "财年", "會計")
        || Labels.Any(label => CellText.Key(label) == "FY");

    public bool SayEpidemiological =>
        (Has("EPI") && !Has("EPISOD")) || Labels.Any(label => CellText.Key(label) is "SE" or "EW");

    public static Grain GrainNamed(string name)
    {
        // 周期 is a period of any length.
        var key = CellText.Key(name).Replace("周期", "").Replace("週期", "");
        bool Has(params string[] words) => words.Any(word => key.Contains(word, StringComparison.Ordinal));
        return Has("WEEK", "WOCHE", "SEMANA", "SEMAINE", "SETTIMANA", "НЕДЕЛ", "周", "週", "주차")
            || key is "WK" or "KW" or "SE" or "EW" or "UKE" or "UGE" or "VECKA" or "주"
                ? Grain.Week
            : Has("QUART", "TRIMEST", "KWARTA", "KVARTAL", "КВАРТАЛ", "季", "四半期", "분기") || key is "QTR" or "Q"
                ? Grain.Quarter
            : Has("MONTH", "MONAT", "MAAND", "МЕСЯЦ", "月", "월") || key is "MES" or "MESE" or "MOIS" or "MON" or "MM"
                ? Grain.Month
            : Has("YEAR", "JAHR", "JAAR", "ANNEE", "ГОД", "年", "년", "연도")
            || key is "ANO" or "ANNO" or "YR" or "YYYY" or "FY"
                ? Grain.Year
            : Has("DAY", "日") || key is "TAG" or "DIA" or "JOUR" or "DD" or "일" ? Grain.Day
            : Grain.Number;
    }

    /// <summary>Whether a name holds one of some words, spelt as by <see cref="CellText.Key"/>.</summary>
    public bool Has(params string[] words) =>
        Labels.Select(CellText.Key).Any(key => words.Any(word => key.Contains(word, StringComparison.Ordinal)));
}
