using System.Globalization;
using ScottPlot;
using ScottPlot.TickGenerators;

namespace Ppm.Plots;

/// <summary>One line of a panel.</summary>
internal sealed record Series(string Label, IReadOnlyList<(double X, double Y)> Points, bool IsBound = false);

/// <summary>One plot of a figure. Its x axis is logarithmic, and its y axis either that or linear from zero.</summary>
internal sealed record Panel(string Title, string XLabel, string YLabel, IReadOnlyList<Series> Lines, bool LogY = true);

internal static class Figure
{
    private const int PanelWidth = 440, PanelHeight = 330;

    private static readonly MarkerShape[] Markers =
        [MarkerShape.FilledCircle, MarkerShape.FilledSquare, MarkerShape.FilledTriangleUp, MarkerShape.FilledDiamond];

    /// <summary>Saves the panels in a grid. They share the legend of the first.</summary>
    public static void Save(string path, int columns, IReadOnlyList<Panel> panels)
    {
        int rows = (panels.Count + columns - 1) / columns;
        var figure = new Multiplot { Layout = new ScottPlot.MultiplotLayouts.Grid(rows, columns) };
        figure.AddPlots(panels.Count);
        for (int i = 0; i < panels.Count; i++)
        {
            Draw(figure.GetPlot(i), panels[i], hasLegend: i == 0);
        }

        figure.SavePng(path, columns * PanelWidth, rows * PanelHeight);
    }

    private static void Draw(Plot plot, Panel panel, bool hasLegend)
    {
        foreach (var (index, series) in panel.Lines.Index())
        {
            var line = plot.Add.Scatter(
                series.Points.Select(point => Math.Log10(point.X)).ToArray(),
                series.Points.Select(point => panel.LogY ? Math.Log10(point.Y) : point.Y).ToArray());
            line.LegendText = hasLegend ? series.Label : "";
            (line.MarkerShape, line.MarkerSize, line.LineWidth) = (Markers[index % Markers.Length], 7, 1.5f);
            if (series.IsBound)
            {
                (line.Color, line.LinePattern, line.MarkerSize) = (Colors.Gray, LinePattern.Dashed, 0);
            }
        }

        plot.Title(panel.Title);
        plot.XLabel(panel.XLabel, size: 13);
        plot.YLabel(panel.YLabel, size: 13);
        plot.Axes.Bottom.TickGenerator = LogTicks(
            panel.Lines.SelectMany(series => series.Points, (_, point) => point.X));
        var heights = panel.Lines.SelectMany(series => series.Points, (_, point) => point.Y);
        if (panel.LogY)
        {
            plot.Axes.Left.TickGenerator = LogTicks(heights);
        }
        else
        {
            plot.Axes.AutoScale();
            plot.Axes.SetLimitsY(0, 1.1 * heights.Max());
        }

        (plot.Legend.Alignment, plot.Legend.FontSize) = (Alignment.LowerRight, 11);
    }

    // Powers of ten, and some multiples of them too where the values span few.
    private static NumericManual LogTicks(IEnumerable<double> values)
    {
        var ticks = new NumericManual();
        int[] multiples = (values.Max() / values.Min()) switch
        {
            < 5 => [1, 2, 3, 4, 6, 8],
            < 200 => [1, 2, 5],
            _ => [1],
        };
        foreach (double value in Enumerable.Range(0, 10)
            .SelectMany(power => multiples, (power, m) => m * Math.Pow(10, power)))
        {
            ticks.AddMajor(Math.Log10(value), value switch
            {
                >= 1e6 => $"{value / 1e6}M",
                >= 1e3 => $"{value / 1e3}k",
                _ => value.ToString(CultureInfo.InvariantCulture),
            });
        }

        return ticks;
    }
}
