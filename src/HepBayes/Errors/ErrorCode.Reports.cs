namespace HepBayes.Errors;

internal sealed partial record ErrorCode
{
    public static ErrorCode DamagedSection => new(601, "A saved report section cannot be read");

    public static ErrorCode NoFonts => new(602, "No font is installed, so figures cannot be labelled");

    public static ErrorCode OutsideFolder => new(610, "A path leads outside the folder that the workbench serves");

    public static ErrorCode CannotServe => new(611, "The workbench cannot start, or cannot do what was asked");
}
