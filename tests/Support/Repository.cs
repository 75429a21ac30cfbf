namespace HepBayes.TestSupport;

/// <summary>Finds the files of the checkout under test.</summary>
internal static class Repository
{
    public static string Root { get; } = FindRoot();

    public static string Path(string relative) => System.IO.Path.Combine(Root, relative);

    private static string FindRoot()
    {
        var folder = new DirectoryInfo(AppContext.BaseDirectory);
        while (!File.Exists(System.IO.Path.Combine(folder.FullName, "HepBayes.sln")))
        {
            folder = folder.Parent ?? throw new InvalidOperationException("The tests run from inside a checkout.");
        }

        return folder.FullName;
    }
}
