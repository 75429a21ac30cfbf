namespace HepBayes.Data.Times;

/// <summary>
/// Settles how a table's weeks are numbered, from the names of its columns and the years that have a week 53.
/// </summary>
internal static class WeekKinds
{
    public static WeekKind Choose(List<DateText> dates, TimeNames names, DateStyle style, Reading reading)
    {
        if (reading.Options.Weeks is not null || !dates.Exists(date => IsWeek(date, style)))
        {
            return style.Weeks;
        }

        var (fitsIso, fitsMmwr) = (Fits(dates, style, WeekKind.Iso), Fits(dates, style, WeekKind.Mmwr));
        const string Iso = "Weeks were read as ISO weeks, from Monday";
        const string Mmwr = "Weeks were read as epidemiological (MMWR) weeks, from Sunday";
        if (names.Has("MMWR", "CDC") || names.Has("ISO") && !names.SayFiscal)
        {
            var isMmwr = names.Has("MMWR", "CDC");
            reading.Note($"{(isMmwr ? Mmwr : Iso)}, as the column's name says.");
            return isMmwr ? WeekKind.Mmwr : WeekKind.Iso;
        }

        if (fitsIso != fitsMmwr)
        {
            reading.Note(
                $"{(fitsIso ? Iso : Mmwr)}, since {(fitsIso ? "MMWR" : "ISO")} weeks lack a week 53 found here."
            );
            return fitsIso ? WeekKind.Iso : WeekKind.Mmwr;
        }

        if (names.SayEpidemiological)
        {
            reading.Warn($"{Mmwr}. Some agencies begin them on Monday: add `weeks mmwr` or `weeks iso` to say which.");
            return WeekKind.Mmwr;
        }

        reading.Note($"{Iso}. For weeks from Sunday, add `weeks mmwr`.");
        return WeekKind.Iso;
    }

    /// <summary>What to do about a week that its year lacks; null if the label is no week.</summary>
    public static string? Remedy(DateText date, List<DateText> dates, DateStyle style) =>
        !IsWeek(date, style)
            ? null
            : "That year has no such week. "
                + (
                    Fits(dates, style, WeekKind.Iso)
                        ? "If the weeks are ISO weeks, which begin on Monday, add `weeks iso`."
                    : Fits(dates, style, WeekKind.Mmwr)
                        ? "If the weeks are MMWR weeks, which begin on Sunday, add `weeks mmwr`."
                    : Fits(dates, style, WeekKind.Jan1)
                        ? "If weeks begin on Sunday and week 1 holds 1 January, add `weeks jan1`."
                    : "No calendar of weeks fits all the rows. Correct this one, or give each row its first day."
                );

    private static bool IsWeek(DateText date, DateStyle style) =>
        date.Shape.Contains('W') || (style.Part == Grain.Week && date.Shape is "n" or "Yn" or "nY");

    private static bool Fits(List<DateText> dates, DateStyle style, WeekKind kind) =>
        dates.TrueForAll(date => !IsWeek(date, style) || date.ToLabel(style with { Weeks = kind }) is not null);
}
