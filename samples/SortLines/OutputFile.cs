using Ppm;

namespace SortLines;

/// <summary>Writes the output under another name and renames it, so that nobody sees a part of it.</summary>
internal static class OutputFile
{
    private const int BytesPerWrite = 1 << 22;

    public static void Publish(PArray<byte> text, string path, Action<double> progress)
    {
        string partial = path + ".partial";
        using (var file = new FileStream(partial, FileMode.Create, FileAccess.Write, FileShare.None, bufferSize: 0))
        {
            if (!OperatingSystem.IsWindows() && File.Exists(path))
            {
                File.SetUnixFileMode(file.SafeFileHandle, File.GetUnixFileMode(path));
            }

            for (long part = 0; part * BytesPerWrite < text.Length; part++)
            {
                file.Write(Lines.PartOf(text, part, BytesPerWrite).Read());
                progress((double)file.Position / text.Length);
            }

            file.Flush(flushToDisk: true);
        }

        File.Move(partial, path, overwrite: true);
    }
}
