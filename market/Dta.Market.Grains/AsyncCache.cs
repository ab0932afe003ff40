using Microsoft.Extensions.Caching.Memory;

namespace Dta.Market.Grains;

/// <summary>Loads a value once, on the thread pool, however many ask at once. A failed load is not kept.</summary>
internal sealed class AsyncCache<T>(int capacity, Func<string, Task<T>> load) : IDisposable
{
    private static readonly MemoryCacheEntryOptions Entry =
        new() { Size = 1, SlidingExpiration = TimeSpan.FromMinutes(30) };

    private readonly MemoryCache cache = new(new MemoryCacheOptions { SizeLimit = capacity });
    private readonly Lock gate = new();

    public Task<T> GetAsync(string key)
    {
        lock (gate)
        {
            return cache.TryGetValue(key, out Task<T>? known) && known is { IsFaulted: false }
                ? known
                : cache.Set(key, Task.Run(() => load(key)), Entry);
        }
    }

    public void Forget(string key)
    {
        lock (gate)
        {
            cache.Remove(key);
        }
    }

    public void Dispose() => cache.Dispose();
}
