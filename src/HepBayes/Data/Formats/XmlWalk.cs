using System.Globalization;
using System.Xml;

namespace HepBayes.Data.Formats;

/// <summary>Walks XML by local names, so that the namespaces of Strict and ordinary Open XML read alike.</summary>
internal static class XmlWalk
{
    private const int MaxDepth = 64;

    public static XmlReaderSettings Settings =>
        new()
        {
            DtdProcessing = DtdProcessing.Prohibit,
            CheckCharacters = false,
            CloseInput = true,
        };

    /// <summary>Moves to the next node; false on leaving the element at this depth.</summary>
    public static bool Next(this XmlReader xml, int depth) =>
        xml.Read() && (xml.Depth <= MaxDepth ? xml.Depth > depth : throw new XmlException());

    /// <summary>Stops at each element inside the present one, or inside the document, and gives its name.</summary>
    public static IEnumerable<string> Elements(this XmlReader xml)
    {
        var depth = xml.ReadState == ReadState.Initial ? -1 : xml.Depth;
        var open = !xml.IsEmptyElement;
        while (open && xml.Next(depth))
        {
            if (xml.NodeType == XmlNodeType.Element)
            {
                yield return xml.LocalName;
            }
        }
    }

    /// <summary>All the text inside the present element, which is passed.</summary>
    public static string InnerText(this XmlReader xml)
    {
        var (text, depth) = (new System.Text.StringBuilder(), xml.Depth);
        var open = !xml.IsEmptyElement;
        while (open && xml.Next(depth))
        {
            text.Append(xml.Value);
        }

        return text.ToString();
    }

    /// <summary>The last attribute with this name, in any namespace.</summary>
    public static string? Attribute(this XmlReader xml, string name)
    {
        string? value = null;
        while (xml.MoveToNextAttribute())
        {
            value = xml.LocalName == name ? xml.Value : value;
        }

        xml.MoveToElement();
        return value;
    }

    /// <summary>An attribute that counts rows or cells; 0 if it is absent.</summary>
    public static int Count(this XmlReader xml, string name) =>
        int.TryParse(xml.Attribute(name), CultureInfo.InvariantCulture, out var count)
            ? Math.Clamp(count, 0, 1 << 24)
            : 0;

    public static double? Number(string? text) =>
        double.TryParse(text, NumberStyles.Float, CultureInfo.InvariantCulture, out var number) ? number : null;
}
