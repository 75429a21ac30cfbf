using HepBayes.Data;
using HepBayes.Errors;

namespace HepBayes.Workbench.Files;

/// <summary>Takes a table or a study into the folder. It never replaces a file.</summary>
internal static class Uploads
{
    public const long MaxBytes = TableLimits.FileBytes;

    public static InputException TooLarge() =>
        new(
            ErrorCode.TableTooLarge,
            null,
            $"The upload is larger than the limit of {MaxBytes >> 20} MB.",
            "Save only the rows and columns that the study needs, as a new CSV file."
        );

    /// <summary>The server ends a body that is past the limit.</summary>
    public static async Task<object> Receive(string wanted, Stream body)
    {
        wanted = FolderPaths.Relative(wanted);
        if (!FolderPaths.IsTable(wanted) && !FolderPaths.IsStudy(wanted) || wanted.Split('/').Any(IsHiddenOrOdd))
        {
            throw new InputException(
                ErrorCode.UnreadableFile,
                new(wanted),
                "This is not the name of a table or a study.",
                $"Choose a file that ends in {FolderPaths.TableKinds} or .hb, and does not begin with a dot."
            );
        }

        using var content = new MemoryStream();
        await body.CopyToAsync(content);
        var path = FolderPaths.WriteWithoutReplacing(wanted, content.ToArray());
        return new
        {
            path,
            Notice = path == wanted ? null : $"A different {wanted} is already here, so this one is {path}.",
        };
    }

    private static bool IsHiddenOrOdd(string name) => name.StartsWith('.') || name.Any(char.IsControl);
}
