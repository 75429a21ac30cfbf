using System.Text;

namespace HepBayes.Cli;

/// <summary>
/// Puts a carriage return before each line feed that lacks one. Once a progress bar has been shown, the classic Windows
/// console no longer does so itself.
/// </summary>
internal sealed class CarriageReturnWriter(TextWriter screen) : TextWriter
{
    private char previous;

    public override Encoding Encoding => screen.Encoding;

    public override void Write(char value) => Write(value.ToString());

    public override void Write(char[] buffer, int index, int count) => Write(new string(buffer, index, count));

    public override void Write(string? value)
    {
        var text = new StringBuilder();
        foreach (var character in value ?? "")
        {
            if (character == '\n' && previous != '\r')
            {
                text.Append('\r');
            }

            text.Append(character);
            previous = character;
        }

        screen.Write(text.ToString());
    }

    public override void Flush() => screen.Flush();
}
