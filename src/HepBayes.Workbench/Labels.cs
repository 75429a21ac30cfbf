using HepBayes.Errors;

namespace HepBayes.Workbench;

/// <summary>The label of the page's field for each setting that the library's messages name.</summary>
internal static class Labels
{
    private static readonly Dictionary<Setting, string> BySetting = new()
    {
        [Setting.Ess] = "Effective draws",
        [Setting.MaxTime] = "Time limit",
        [Setting.End] = "Until",
        [Setting.Folder] = "Run folder",
        [Setting.Replace] = "hepbayes fit --force",
    };

    public static string In(string message) =>
        Setting.Reword(message, setting => $"“{BySetting.GetValueOrDefault(setting, setting.Name)}”");
}
