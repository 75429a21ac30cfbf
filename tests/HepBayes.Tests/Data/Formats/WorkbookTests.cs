using System.Text;
using HepBayes.Data;
using static HepBayes.Tests.Data.Tables;

namespace HepBayes.Tests.Data.Formats;

public class WorkbookTests
{
    internal static readonly object[][] Months =
    [
        ["Hepatitis C"],
        [],
        [null, "Month", "Cases"],
        [null, new DateTime(2011, 1, 1), 10],
        [null, new DateTime(2011, 2, 1), "20"],
        [null, "Total", 30],
    ];

    [Theory]
    [InlineData("xlsx")]
    [InlineData("xls")]
    [InlineData("xml")]
    public void Every_format_gives_the_same_rows(string format)
    {
        var content =
            format == "xlsx" ? Workbooks.Xlsx(Months)
            : format == "xls" ? Workbooks.Xls(Months)
            : Workbooks.Xml(Months);
        var table = TableReader.Read(content, Request("month: cases"));
        Assert.Equal("2011-01-01=10 2011-02-01=20", table.Series());
        Assert.Equal(5, table.Rows[1].Place.Line);
    }

    /// <summary>
    /// LibreOffice saved months.fods as ods, xlsx and xls, and SheetJS saved the xlsx as xlsb, whose 1904 bit was
    /// then set. It has 1904 dates, a merged
    /// label, a comment, a formula, an error, a blank and a hidden sheet.
    /// </summary>
    [Theory]
    [InlineData("ods")]
    [InlineData("xlsx")]
    [InlineData("xlsb")]
    [InlineData("xls")]
    public void A_workbook_reads_alike_however_it_was_saved(string format)
    {
        var table = TableReader.Read(Saved(format), Request("month: new_cases; where 地区=East; blank zero"));
        Assert.Equal("2015-01-01=1200.5 2015-02-01=NaN 2015-03-01=21 2015-04-01=0", table.Series());
        Assert.Contains("\"#DIV/0!\" (row 6)", table.Log.Warnings.Single());
    }

    [Fact]
    public void A_formula_without_a_saved_value_is_missing_and_not_zero()
    {
        var flat = TableReader.Read(Saved("fods"), Request("month: new_cases; where 地区=East; blank zero"));
        Assert.Equal("2015-01-01=1200.5 2015-02-01=NaN 2015-03-01=NaN 2015-04-01=0", flat.Series());
        Assert.Equal("1=NaN", ReadRow("<c><v>1</v></c><c><f>A2*2</f><v/></c>").Series());
    }

    [Theory]
    [InlineData("<c t='d'><v>2015-03-01T00:00:00</v></c>", "2015-03-01=7")]
    [InlineData(
        "<c t='inlineStr'><is><r><t>2019</t></r><r><rPr><vertAlign val='superscript'/></rPr><t>1</t></r></is></c>",
        "2019=7"
    )]
    [InlineData("<c t='inlineStr'><is><t>2019_x000D_</t><rPh><t>5</t></rPh></is></c>", "2019=7")]
    public void A_time_is_read_as_the_sheet_shows_it(string cell, string series) =>
        Assert.Equal(series, ReadRow(cell + "<c><v>7</v></c>").Series());

    [Theory]
    [InlineData("fods")]
    [InlineData("xls")]
    public void A_damaged_workbook_is_read_or_refused_but_never_crashes(string format)
    {
        var random = new Random(7);
        for (var round = 0; round < 200; round++)
        {
            var content = Saved(format);
            content[random.Next(content.Length)] = (byte)random.Next(256);
            var error = Record.Exception(() => TableReader.Read(content, Request("month: new_cases; where 地区=East")));
            Assert.True(error is null or InputException, $"Round {round}: {error}");
        }
    }

    [Fact]
    public void A_sheet_is_named_only_if_several_fit()
    {
        var content = Workbooks.Xlsx(
            [
                ["Notes"],
            ],
            [
                ["t", "n"],
                [1, 2],
            ],
            [
                ["t", "n", "m"],
                [1, 3, 4],
            ]
        );
        Assert.Equal("1=4", TableReader.Read(content, Request("t: m")).Series());
        Assert.Equal("1=3", TableReader.Read(content, Request("t: n; sheet s3")).Series());
        AssertRefused(content, "t: n", 206, "sheet \"S2\"");
        AssertRefused(content, "t: n; sheet S4", 206, "\"S1\", \"S2\", \"S3\"");
    }

    [Fact]
    public void A_merged_label_belongs_to_each_of_its_rows()
    {
        var cells = Workbooks.SheetData([
            ["p", "t", "n"],
            ["A", 1, 5],
            [null, 2, 6],
            ["B", 1, 7],
        ]);
        var content = Workbooks.Xlsx([cells + "<mergeCells><mergeCell ref='A2:A3'/></mergeCells>"]);
        Assert.Equal("1=5 2=6", TableReader.Read(content, Request("t: n; where p=A")).Series());
    }

    [Fact]
    public void Other_files_are_refused_for_what_they_are()
    {
        AssertRefused(Workbooks.Xlsx(Months)[..300], "t: n", 201, "damaged");
        AssertRefused(Bytes("%PDF-1.7"), "t: n", 201, "PDF");
        AssertRefused(Bytes("<html><table></table></html>"), "t: n", 201, "web page");
        AssertRefused(Bytes("<?xml version='1.0'?><!DOCTYPE a [<!ENTITY b 'c'>]><a>&b;</a>"), "t: n", 201, "XML");
    }

    [Fact]
    public void Files_past_a_limit_are_refused()
    {
        AssertRefused(new byte[TableLimits.FileBytes + 1], "t: n", 202, "32 MB");
        AssertRefused(Bytes("t,n" + new string(',', TableLimits.Columns)), "t: n", 202, "columns");
        AssertRefused(Bytes(new StringBuilder().Insert(0, "1|", TableLimits.Rows + 1).ToString()), "t: n", 202, "rows");
        AssertRefused(Workbooks.Xlsx([.. Enumerable.Repeat(new string(' ', 1 << 20), 65)]), "t: n", 202, "unpacked");
        AssertRefused(
            Workbooks.Xlsx(["<sheetData><row r='900000'><c r='ZZZ900000'><v>1</v></c></row></sheetData>"]),
            "t: n",
            202,
            "columns"
        );
        AssertRefused(
            Workbooks.Xlsx(["<sheetData><row r='900000'><c r='ZZ900000'><v>1</v></c></row></sheetData>"]),
            "t: n",
            202,
            "cells"
        );
    }

    private static byte[] Saved(string format) =>
        File.ReadAllBytes(Repository.Path($"tests/HepBayes.Tests/Data/Fixtures/months.{format}"));

    private static DatedTable ReadRow(string cells)
    {
        var sheet = Workbooks
            .SheetData([
                ["t", "n"],
            ])
            .Replace("</sheetData>", $"<row>{cells}</row></sheetData>");
        return TableReader.Read(Workbooks.Xlsx([sheet]), Request("t: n; blank zero"));
    }
}
