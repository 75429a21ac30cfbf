namespace HepBayes.Errors;

internal sealed partial record ErrorCode
{
    public static readonly ErrorCode FolderExists = new(
        501,
        "Writing would overwrite a run, an input or a file of the user's"
    );
    public static readonly ErrorCode NotARun = new(502, "A folder is not a run, or the run has no draws yet");
    public static readonly ErrorCode DamagedRun = new(503, "A file of a run folder is damaged");
    public static readonly ErrorCode NewerFormat = new(504, "A run folder was written by a newer version");
    public static readonly ErrorCode RunInUse = new(505, "Another process is writing the run folder");
    public static readonly ErrorCode CannotWrite = new(506, "A file cannot be written");
    public static readonly ErrorCode InputsChanged = new(
        507,
        "A run's inputs or settings are not those that it began with"
    );
    public static readonly ErrorCode RunReplaced = new(508, "A run's draws were replaced while they were in use");
    public static readonly ErrorCode ExportTooLarge = new(509, "An export is past the size limit");
    public static readonly ErrorCode NoGroups = new(510, "A study cannot be split into the groups asked for");
    public static readonly ErrorCode SlurmFailed = new(511, "Slurm is missing, or refused to run or cancel the jobs");
    public static readonly ErrorCode OutOfMemory = new(512, "There is not enough memory");
}
