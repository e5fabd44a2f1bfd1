using FlexSim.Actors.Protocol;
using Mono.Cecil;

namespace FlexSim.Actors.Tests;

/// <summary>Reads the compiled code for every type that an operator's code names.</summary>
public sealed class PrivacyTests
{
    private static readonly string[] OfDsos =
    [
        "Feeder", "Unit", "Capability", "DsoPlan", "UnitPlan", "UnitStates",
        "DsoStarted", "DsoPlanData", "UnitData", "Dispatched", "DsoState",
    ];

    private static readonly string[] OfTheTso =
        ["TsoPlan", "GeneratorPlan", "TsoStarted", "TsoPlanData", "Cleared", "Clearing", "TsoState"];

    [Fact]
    public void The_TSOs_code_names_no_type_of_a_DSO()
    {
        var named = NamedIn("FlexSim.Actors.Tso").Select(type => type.Name).ToHashSet();

        Assert.Superset(new HashSet<string> { "TsoPlan", "Cleared", "Clearing" }, named);
        Assert.Empty(named.Intersect(OfDsos));
    }

    [Fact]
    public void A_DSOs_code_names_no_type_of_the_TSO()
    {
        var named = NamedIn("FlexSim.Actors.Dso").Select(type => type.Name).ToHashSet();

        Assert.Superset(new HashSet<string> { "Feeder", "DsoPlan", "Dispatched" }, named);
        Assert.Empty(named.Intersect(OfTheTso));
    }

    [Fact]
    public void The_clock_names_no_grid_data()
    {
        var named = NamedIn("FlexSim.Actors.Clock");

        Assert.Contains(named, type => type.Name == "PeriodOpened");
        Assert.DoesNotContain(named, type => type.Namespace.StartsWith("FlexSim.Models", StringComparison.Ordinal)
            || type.Name.EndsWith("Data", StringComparison.Ordinal) || OfDsos.Concat(OfTheTso).Contains(type.Name));
    }

    [Fact]
    public void Offers_and_setpoints_cannot_hold_a_grid_or_a_plan() =>
        Assert.All(
            [OfferMessage.Descriptor, SetpointMessage.Descriptor, FailureData.Descriptor],
            message => Assert.Empty(message.File.Dependencies));

    private static List<TypeReference> NamedIn(string space)
    {
        using var module = ModuleDefinition.ReadModule(typeof(Streams).Assembly.Location);
        return [.. module.Types.Where(type => type.Namespace == space).SelectMany(Named).SelectMany(WithParts)];
    }

    private static IEnumerable<TypeReference> Named(TypeDefinition type) =>
    [
        .. type.NestedTypes.SelectMany(Named),
        .. type.Fields.Select(field => field.FieldType),
        .. type.Methods.SelectMany(Named),
        .. type.Methods.Where(method => method.HasBody).SelectMany(method => method.Body.Instructions.Select(step => step.Operand)
            .Concat(method.Body.Variables.Select(variable => variable.VariableType))).SelectMany(Named),
    ];

    private static IEnumerable<TypeReference> Named(object? operand) => operand switch
    {
        TypeReference type => [type],
        FieldReference field => [field.DeclaringType, field.FieldType],
        MethodReference method =>
        [
            method.DeclaringType, method.ReturnType, .. method.Parameters.Select(parameter => parameter.ParameterType),
            .. (method as GenericInstanceMethod)?.GenericArguments ?? [],
        ],
        _ => [],
    };

    private static IEnumerable<TypeReference> WithParts(TypeReference type) =>
        [type.GetElementType(), .. (type as GenericInstanceType)?.GenericArguments.SelectMany(WithParts) ?? []];
}
