namespace Dta;

public sealed partial class RunResult
{
    /// <summary>
    /// Writes the result folder. An earlier result there is replaced only once the new one is whole.
    /// </summary>
    /// <param name="folder">Where to write it.</param>
    /// <param name="summaryOnly">Skips the large files: flows, prices and guidance.</param>
    /// <exception cref="InputException">
    /// The folder cannot be written, its disk is too small, or other files are in the way.
    /// </exception>
    public void Save(string folder, bool summaryOnly = false)
    {
        if (!summaryOnly && DiskGuard.Refusal(this, folder) is { } refusal)
        {
            throw refusal;
        }

        ResultFolder.Write(this, folder, summaryOnly);
    }
}
