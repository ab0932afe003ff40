using System.Data.Common;
using System.Text.Json;

namespace Dta.Market.Storage;

/// <summary>One row of a query, read from left to right: each call takes the next column.</summary>
internal sealed class Row(DbDataReader reader)
{
    private int column;

    /// <summary>Whether the next column is NULL. It is not taken.</summary>
    public bool NextIsNull => reader.IsDBNull(column);

    public static string ToJson<T>(T value) => JsonSerializer.Serialize(value, JsonSerializerOptions.Web);

    public string Text() => reader.GetString(column++);

    public string? OptionalText() => NextIsNull ? Skip<string>() : Text();

    public long Long() => reader.GetInt64(column++);

    public int Int() => checked((int)Long());

    public int? OptionalInt() => NextIsNull ? Skip<int?>() : Int();

    public DateOnly Date() => DateOnly.FromDayNumber(Int());

    public bool Bool() => Long() != 0;

    public double Double() => reader.GetDouble(column++);

    public byte[] Bytes() => reader.GetFieldValue<byte[]>(column++);

    public DateTimeOffset Time() => DateTimeOffset.UnixEpoch.AddTicks(Long() * TimeSpan.TicksPerMicrosecond);

    public DateTimeOffset? OptionalTime() => NextIsNull ? Skip<DateTimeOffset?>() : Time();

    public T Name<T>()
        where T : struct, Enum => Enum.Parse<T>(Text(), ignoreCase: true);

    public T Json<T>() => JsonSerializer.Deserialize<T>(Text(), JsonSerializerOptions.Web)!;

    /// <summary>Every column, in the types that both databases share.</summary>
    public object?[] Values()
    {
        var values = new object[reader.FieldCount];
        reader.GetValues(values);
        return values;
    }

    /// <summary>Passes over the columns of a value that is absent.</summary>
    public T? Skip<T>(int columns = 1)
    {
        column += columns;
        return default;
    }
}

/// <summary>A part of a long list.</summary>
internal readonly record struct Page(int Limit, int Offset)
{
    public static Page All => new(int.MaxValue, 0);
}
