using System.Text.Json;
using FlexSim.Models.Flexibility;

namespace FlexSim.Simulation.Formats;

/// <summary>An offer as users get it: a term is [i, j, k, a] and a plane [c, g_p, g_q, g_v].</summary>
internal static class OfferJson
{
    public static void Write(Utf8JsonWriter json, Offer offer)
    {
        json.WriteStartObject();
        json.WriteStartObject("box");
        Point("min", offer.Min);
        Point("max", offer.Max);
        json.WriteEndObject();
        Point("center", offer.Center);
        Point("scale", offer.Scale);

        json.WriteStartObject("region");
        json.WritePropertyName("terms");
        Terms(offer.Region);
        Optional("cuts", Finite(offer.Cuts), Plane);
        Optional(
            "equalities", [.. offer.Equalities.Where(one => one.Terms.All(term => double.IsFinite(term.Coefficient)))], Terms);
        json.WriteEndObject();

        json.WriteStartObject("cost");
        Optional("terms", offer.CostTerms.Terms, Term);
        Optional("planes", Finite(offer.CostPlanes), Plane);
        json.WriteEndObject();
        if (offer.Shape is { Frame: var frame } shape)
        {
            json.WriteStartObject("pieces");
            Optional("p", frame.P.Terms, Term);
            Optional("q", frame.Q.Terms, Term);
            Optional("v", [frame.MinPu, frame.MaxPu], json.WriteNumberValue);
            Optional("limits", shape.Limits, Terms);
            json.WriteNumber("base_cost", shape.BaseCost);
            Optional("costs", shape.Costs, Terms);
            Point("inside", shape.Inside);
            json.WriteEndObject();
        }

        if (offer.Ladder is { } ladder)
        {
            json.WriteStartObject("ladder");
            Optional("ratios", ladder.Ratios, json.WriteNumberValue);
            json.WriteNumber("resting", ladder.Resting);
            Optional("inner_v", [ladder.Inner.Min, ladder.Inner.Max], json.WriteNumberValue);
            Optional("v", [ladder.Outer.Min, ladder.Outer.Max], json.WriteNumberValue);
            json.WriteEndObject();
        }

        if (offer.Note is { } note)
        {
            json.WriteString("note", note);
        }

        json.WriteEndObject();

        // The planes beside a stranger's pieces are worked out here, and pieces without room give some that JSON cannot hold.
        static Plane[] Finite(IEnumerable<Plane> planes) =>
            [.. planes.Where(plane => double.IsFinite(plane.Constant + plane.Gradient.Length))];

        void Point(string name, PccPoint point)
        {
            json.WritePropertyName(name);
            List([point.P, point.Q, point.V], json.WriteNumberValue);
        }

        void Plane(Plane plane) =>
            List([plane.Constant, plane.Gradient.P, plane.Gradient.Q, plane.Gradient.V], json.WriteNumberValue);

        void Term(Term term) => List([term.I, term.J, term.K, term.Coefficient], json.WriteNumberValue);

        void Terms(Polynomial polynomial) => List(polynomial.Terms, Term);

        void Optional<T>(string name, IReadOnlyList<T> items, Action<T> write)
        {
            if (items.Count > 0)
            {
                json.WritePropertyName(name);
                List(items, write);
            }
        }

        void List<T>(IReadOnlyList<T> items, Action<T> write)
        {
            json.WriteStartArray();
            foreach (var item in items)
            {
                write(item);
            }

            json.WriteEndArray();
        }
    }
}
