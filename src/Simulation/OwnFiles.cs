using System.Text;
using FlexSim.Models.Input;

namespace FlexSim.Simulation;

/// <summary>
/// An output replaces an earlier one of its kind, which it knows by how it starts, and an empty file. Each method throws
/// <see cref="InputException"/> if anything else has the path.
/// </summary>
internal static class OwnFiles
{
    /// <summary>Enough for any header, and for a page's title of the longest name.</summary>
    private const int StartBytes = 16 << 10;

    /// <summary>The columns after period and time that a run's tables have had in every release. New ones come last.</summary>
    private static readonly Dictionary<string, string> FirstColumns = new()
    {
        ["communication.csv"] = "scheme,from,to,type,messages,bytes",
        ["dispatch.csv"] = "operator,unit,bus,p_mw,q_mvar,cost,stored_mwh",
        ["limits.csv"] = "operator,limit,element,name,value,bound,shadow_price",
        ["loadings.csv"] = "operator,branch,from_bus,to_bus,flow_mva,loading_percent",
        ["offers.csv"] = "dso,min_p_mw,min_q_mvar,min_v_pu,max_p_mw,max_q_mvar,max_v_pu,offered_cost,cost,centralized_p_mw,"
            + "centralized_q_mvar,centralized_v_pu",
        ["payments.csv"] = "dso,p_mw,q_mvar,price_per_mwh,price_per_mvarh,active_payment,reactive_payment,payment,cost",
        ["periods.csv"] = "status,coordinated_cost,centralized_cost,gap_percent,exchange_bytes,exchange_messages,"
            + "centralized_bytes,tso_cost,estimated_cost,baseline_cost,baseline_violations,value_captured_percent,operator,cause",
        ["prices.csv"] = "bus,price_per_mwh,price_per_mvarh",
        ["setpoints.csv"] = "dso,p_mw,q_mvar,v_pu,delivered_p_mw,delivered_q_mvar,status,price_per_mwh,price_per_mvarh,"
            + "measured_p_mw,measured_q_mvar,measured_v_pu,cause",
        ["taps.csv"] = "operator,name,branch,position",
        ["violations.csv"] = "source,operator,limit,element,excess_pu",
        ["voltages.csv"] = "operator,bus,v_pu",
    };

    /// <summary>A table with a column of the user's added is theirs.</summary>
    public static void CheckTable(string path, string header) => Check(path, start =>
        start.Split('\n')[0] is var found
        && (found == header || (IsRunTable(path, start) && header.StartsWith($"{found},", StringComparison.Ordinal))));

    public static void CheckReport(string path) =>
        Check(path, start => Has(start, "<!DOCTYPE html>", " · FlexSim</title>\n<style>"));

    /// <summary>A run's summary. A study is never written twice.</summary>
    public static void CheckSummary(string path) => Check(path, start => Has(start, "{\n  \"run\": ", "\n  \"exported_as\": "));

    public static void CheckSweep(string path) => Check(path, start => Has(start, "{\n  \"varied\": [", "\n  \"columns\": ["));

    public static void CheckOffer(string path) => Check(path, start => Has(start, "{\"box\":{\"min\":[", ",\"region\":{"));

    public static void CheckOffset(string path) => Check(path, start => Has(start, "{\"run\":", ",\"next_period\":"));

    /// <summary>Looks at a run's folder before the hours of work whose results go there.</summary>
    public static void CheckResults(string folder)
    {
        CheckSummary(Path.Combine(folder, "summary.json"));
        CheckReport(Path.Combine(folder, "report.html"));
        foreach (var path in FirstColumns.Keys.Select(name => Path.Combine(folder, name)))
        {
            Check(path, start => IsRunTable(path, start));
        }
    }

    private static bool IsRunTable(string path, string start) => FirstColumns.TryGetValue(Path.GetFileName(path), out var columns)
        && start.StartsWith($"period,time,{columns}", StringComparison.Ordinal);

    private static bool Has(string start, string opening, string mark) =>
        start.StartsWith(opening, StringComparison.Ordinal) && start.Contains(mark, StringComparison.Ordinal);

    private static void Check(string path, Func<string, bool> isOwn)
    {
        // FlexSim makes no links, and the rename that puts a file in place would replace the link itself.
        var file = new FileInfo(path);
        if (file.LinkTarget is not null || Directory.Exists(path)
            || (file.Exists && !(file.Length == 0 ? IsPlain(file) : isOwn(StartOf(file)))))
        {
            throw new InputException(
                path, 0, "This exists and is no earlier output of the same kind, so it is not overwritten.",
                "Move or rename it, or write elsewhere.");
        }
    }

    private static string StartOf(FileInfo file)
    {
        using var stream = file.Open(FileMode.Open, FileAccess.Read, FileShare.ReadWrite | FileShare.Delete);
        var bytes = new byte[StartBytes];
        return Encoding.UTF8.GetString(bytes, 0, stream.ReadAtLeast(bytes, bytes.Length, throwOnEndOfStream: false));
    }

    /// <summary>A pipe or a device such as /dev/null has no length either, but only a plain file's length can be set.</summary>
    private static bool IsPlain(FileInfo empty)
    {
        try
        {
            using var stream = empty.Open(FileMode.Open, FileAccess.ReadWrite, FileShare.ReadWrite);
            stream.SetLength(stream.Length);
            return true;
        }
        catch (Exception fault) when (fault is IOException or NotSupportedException or UnauthorizedAccessException)
        {
            return false;
        }
    }
}
