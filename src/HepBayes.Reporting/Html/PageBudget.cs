using System.Text;
using System.Text.Encodings.Web;
using System.Text.Unicode;

namespace HepBayes.Reporting.Html;

/// <summary>Bytes left for one kind of content on the page.</summary>
internal sealed class PageBudget(long bytes)
{
    private long left = bytes;

    public static HtmlEncoder Encoder { get; } = HtmlEncoder.Create(UnicodeRanges.All);

    /// <summary>The bytes that text takes on the page, once escaped.</summary>
    public static long SizeOf(string text) => Encoding.UTF8.GetByteCount(Encoder.Encode(text));

    /// <summary>Spends the bytes if they are all there, and otherwise none.</summary>
    public bool TrySpend(long size)
    {
        var fits = size <= left;
        left -= fits ? size : 0;
        return fits;
    }
}
