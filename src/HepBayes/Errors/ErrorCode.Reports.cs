namespace HepBayes.Errors;

internal sealed partial record ErrorCode
{
    public static ErrorCode DamagedSection => new(601, "A saved report section cannot be read");

    public static ErrorCode NoFonts => new(602, "No font is installed, so figures cannot be labelled");
}
