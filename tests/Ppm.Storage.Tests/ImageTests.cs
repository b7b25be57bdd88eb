using Ppm.Storage.Tests.Support;

namespace Ppm.Storage.Tests;

public sealed class ImageTests : FileTest
{
    [Fact]
    public void Moving_an_image_anywhere_keeps_both_the_old_and_the_new_whole()
    {
        const int Pages = 400;
        Random random = new(1);
        using Disk disk = new(FilePath, FileAccess.ReadWrite);
        disk.SetLength(Pages * 4096);
        disk.Map(Pages * 4096);
        byte[] content = new byte[150 * 4096];
        random.NextBytes(content);
        disk.Write(0, content);
        var image = Image.At(0, content.Length);
        for (int move = 0; move < 200; move++)
        {
            var moved = image with { Start = 4096 * random.Next(Pages - 150) };
            image.CopyTo(moved, disk);
            Assert.Equal((Crc.Of(content), Crc.Of(content)), (image.Checksum(disk), moved.Checksum(disk)));
            image = moved;
        }
    }

    [Fact]
    public void The_checksum_is_CRC_32C() => Assert.Equal(0xE3069283, Crc.Of("123456789"u8));
}
