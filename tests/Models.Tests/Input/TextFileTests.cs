using System.Text;
using FlexSim.Models.Input;

namespace FlexSim.Models.Tests.Input;

public sealed class TextFileTests : IDisposable
{
    private const string Text = "bus,name\n1,Süd €\n";

    private readonly TempFolder folder = new();

    public void Dispose() => folder.Dispose();

    [Theory]
    [InlineData("utf-8")]
    [InlineData("utf-16")]
    [InlineData("utf-16BE")]
    [InlineData("utf-32")]
    [InlineData("utf-32BE")]
    [InlineData("windows-1252")]
    public void Every_encoding_and_line_ending_gives_the_same_text(string name)
    {
        var encoding = CodePagesEncodingProvider.Instance.GetEncoding(name) ?? Encoding.GetEncoding(name);
        foreach (var ending in new[] { "\n", "\r\n", "\r" })
        {
            var bytes = encoding.GetBytes(Text.Replace("\n", ending));
            Assert.Equal(Text, Read(bytes));
            Assert.Equal(Text, Read([.. encoding.Preamble, .. bytes]));
        }
    }

    [Theory]
    [InlineData("504B030400", "zip archive")]
    [InlineData("7F454C46020101000000033E", "binary data")]
    [InlineData("EFBBBF41FC42", "starts as UTF-8")]
    public void What_is_no_text_is_named(string hex, string cause) =>
        Assert.Contains(cause, Assert.Throws<InputException>(() => Read(Convert.FromHexString(hex))).Message);

    [Fact]
    public void A_missing_file_a_folder_and_a_large_file_are_input_errors()
    {
        Assert.Contains("does not exist", Assert.Throws<InputException>(() => TextFile.Read(folder["no/such"], 100)).Message);
        Assert.Contains("is a folder", Assert.Throws<InputException>(() => TextFile.Read(folder.Path, 100)).Message);
        Assert.Contains("larger than", Assert.Throws<InputException>(() => Read(new byte[101])).Message);
    }

    private string Read(byte[] bytes)
    {
        File.WriteAllBytes(folder["file"], bytes);
        return TextFile.Read(folder["file"], 100);
    }
}
