using System.Runtime.CompilerServices;

namespace Dta.Import;

/// <summary>
/// A file for a library that follows the file's own pointers. Those of a damaged file can lead in a circle, which
/// shows here as a stack that runs out or as reading without end.
/// </summary>
internal sealed class WatchedStream(Stream file) : Stream
{
    /// <summary>Far more than a sound file needs, whose parts are each read a few times.</summary>
    private readonly long mostReads = 5_000_000 + file.Length;

    public long Reads { get; private set; }

    public override bool CanRead => true;

    public override bool CanSeek => true;

    public override bool CanWrite => false;

    public override long Length { get; } = file.Length;

    public override long Position { get => file.Position; set => file.Position = value; }

    public override int Read(Span<byte> buffer)
    {
        if (++Reads > mostReads || !RuntimeHelpers.TryEnsureSufficientExecutionStack())
        {
            throw new InvalidDataException("Its parts refer to each other in a circle.");
        }

        var count = file.Read(buffer);
        return count > 0 || buffer.IsEmpty ? count : throw new EndOfStreamException("It is cut short.");
    }

    public override int Read(byte[] buffer, int offset, int count) => Read(buffer.AsSpan(offset, count));

    public override long Seek(long offset, SeekOrigin origin) => file.Seek(offset, origin);

    public override void Flush()
    {
    }

    public override void SetLength(long value) => throw new NotSupportedException();

    public override void Write(byte[] buffer, int offset, int count) => throw new NotSupportedException();
}
