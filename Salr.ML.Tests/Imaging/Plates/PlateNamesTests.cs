using Salr.ML.Imaging;
using Salr.ML.Imaging.Plates;

namespace Salr.ML.Tests.Imaging.Plates;

/// <summary>The names follow those of public data sets from each instrument.</summary>
[TestClass]
public sealed class PlateNamesTests
{
    private const string Id = "12DE5D0E-1639-40D4-8654-9A6247B4B8CD";
    private const string OtherId = "C0A49256-E289-4C0F-ADC9-F7728ABDB141";

    [TestMethod]
    [DataRow("run/Screen 1_B03_s2_w1.TIF", "Screen 1,B03,2")]
    [DataRow($"run/TimePoint_1/Screen_B03_s12_w1{Id}.tif", "Screen,B03,12")]
    [DataRow($"run/Screen_A01_B03_w2{Id}.tif", "Screen_A01,B03,")]
    [DataRow("run/TimePoint_1/P24_s3_w1.tif", "run,P24,3")]
    [DataRow("run/assay_t0_C05_s0_w0_z0.tif", "assay_t0,C05,0")]
    [DataRow("BR001__2020-11-04T12_06_18-Measurement 1/Images/r02c03f01p01-ch1sk1fk1fl1.tiff", "BR001,B03,1")]
    [DataRow("run/images/r32c48/r32c48f120p01-ch01t01.tiff", "run,AF48,120")]
    [DataRow("run/MFGTMP_140206180002_D03f00d0.TIF", "MFGTMP_140206180002,D03,0")]
    [DataRow("run/Assay_Plate_C01_T0001F007L01A02Z01C02.tif", "Assay_Plate,C01,7")]
    [DataRow("run/Image/W0014F0002T0001Z001C1.tif", "run,W0014,2")]
    [DataRow("run/B - 3(fld 4 wv DAPI - DAPI).tif", "run,B03,4")]
    [DataRow("run/Plate1_A01(fld 1 wv 390 - Blue).tif", "Plate1,A01,1")]
    [DataRow("run/plate_B03.ome.tif", "plate,B03,")]
    [DataRow("run/1-162hrhoe2.tif", null)]
    [DataRow("run/CD45_sample.tif", null)]
    public void EachMakersNamesGivePlateWellAndSite(string path, string expected) =>
        Assert.AreEqual(expected, Text(PlateNames.Locate(path, pattern: null)));

    [TestMethod]
    [DataRow("run/b3-2.tif", "(?<well>[a-p][0-9]+)-(?<site>[0-9]+)", ",B03,2")]
    [DataRow("run/2x11.tif", "(?P<Row>[0-9]+)x(?P<Column>[0-9]+)", ",B11,")]
    [DataRow("day1/x_B03_s1_w1.tif", "(?<plate>day[0-9])/x_(?<well>...)", "day1,B03,")]
    [DataRow("run/x_B03_s1_w1.tif", "well(?<well>...)", null)]
    public void AUsersPatternIsTheOnlyOneTried(string path, string pattern, string expected) =>
        Assert.AreEqual(expected, Text(PlateNames.Locate(path, pattern)));

    [TestMethod]
    [DataRow($"p_B03_s1_w1{Id}.tif", $"p_B03_s1_w2{OtherId}.tif", "w1=_w1,w2=_w2")]
    [DataRow("cells_w2FITC.tif", "cells_w3DAPI.tif", "w3DAPI=_w3DAPI,w2FITC=_w2FITC")]
    [DataRow("r02c03f01p01-ch1sk1fk1fl1.tiff", "r02c03f01p01-ch2sk1fk1fl1.tiff", "ch1=ch1,ch2=ch2")]
    [DataRow("p_D03f00d0.tif", "p_D03f00d1.tif", "d0=d0,d1=d1")]
    [DataRow("p_C02_T0001F001L01A01Z01C01.tif", "p_C02_T0001F001L01A02Z01C02.tif", "C01=C01,C02=C02")]
    [DataRow("W0014F0002T0001Z001C1.tif", "W0014F0002T0001Z001C2.tif", "C1=C1,C2=C2")]
    [DataRow("B - 3(wv Red - Cy5).tif", "B - 3(wv UV - DAPI).tif", "\"wvUVDAPI=wv UV - DAPI,wvRedCy5=wv Red - Cy5\"")]
    [DataRow("1hrh2ax2.tif", "1hrhoe2.tif", "hoe=hoe,h2ax=h2ax")]
    public void TheFlagThatIsAdvisedJoinsTheFiles(string first, string second, string list)
    {
        Assert.AreEqual($"--channels {list}", ChannelHint.For([first, second]));

        var files = new ChannelFiles(ChannelList.Parse(list.Trim('"')));
        Assert.AreEqual(files.Identify(first).Value.Key, files.Identify(second).Value.Key);
        Assert.AreEqual(1, files.Identify(first).Value.Channel + files.Identify(second).Value.Channel);
    }

    [TestMethod]
    public void FieldsOfOneChannelGetNoAdviceAndAPartIsNoStartOfALongerNumber()
    {
        Assert.IsNull(ChannelHint.For(["p_B03_s1_w1.tif", "p_B03_s2_w1.tif", "p_B04_s1_w1.tif"]));
        Assert.IsNull(ChannelHint.For(["p_C01.tif", "p_C02.tif"]));
        Assert.IsNull(new ChannelFiles(ChannelList.Parse("a=_w1,b=_w2")).Identify("p_w10.tif"));
    }

    [TestMethod]
    public void AFolderOfTwoAssaysGetsTheFlagOfTheLarger() => Assert.AreEqual(
        "--channels w1=_w1,w2=_w2,w3=_w3", ChannelHint.For(["a_dapi.tif", "a_gfp.tif", "b_w1.tif", "b_w2.tif", "b_w3.tif"]));

    private static string Text(WellSite place) => place is null ? null : $"{place.Plate},{place.Well},{place.Site}";
}
