namespace HepBayes.Cli;

internal static class ExitCode
{
    public const int Done = 0;
    public const int Fault = 1;
    public const int BadInput = 2;
    public const int NotConverged = 3;
}
