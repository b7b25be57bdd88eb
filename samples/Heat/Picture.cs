using Ppm;

/// <summary>Writes temperatures from 0 to 1 as a bitmap that runs from black through red and yellow to white.</summary>
internal static class Picture
{
    public static void Save(string path, PMatrix<float> plate)
    {
        const int HeaderBytes = 54;
        int width = (int)plate.Columns, height = (int)plate.Rows;
        using var file = new BinaryWriter(File.Create(path));
        file.Write("BM"u8);

        // The negative height puts the first row on top; the next word is one plane of 32 bits a pixel.
        int fileBytes = HeaderBytes + (4 * width * height);
        foreach (int word in (int[])[fileBytes, 0, HeaderBytes, 40, width, -height, 1 | (32 << 16), 0, 0, 0, 0, 0, 0])
        {
            file.Write(word);
        }

        for (int row = 0; row < height; row++)
        {
            foreach (float temperature in plate.Row(row))
            {
                float glow = 3 * MathF.Sqrt(temperature);
                file.Write([Channel(glow - 2), Channel(glow - 1), Channel(glow), byte.MaxValue]);
            }
        }
    }

    private static byte Channel(float level) => (byte)(255 * Math.Clamp(level, 0, 1));
}
